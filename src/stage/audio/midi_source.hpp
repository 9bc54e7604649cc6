#pragma once

#include <cstddef>
#include <cstdint>

#include "stage/commands/message.hpp"

namespace reedbar::stage {

/// Where a MIDI message came from. Keys, pedals and active sensing are kept apart by it.
using MidiSource = std::uint8_t;

namespace midi_source {

inline constexpr std::size_t max_devices = 16;
inline constexpr std::size_t max_connections = 16;

inline constexpr MidiSource unknown_device = 0;  // One that has only just been plugged in, or one too many.
inline constexpr MidiSource first_device = 1;
inline constexpr MidiSource osc = first_device + max_devices;  // All of it: many senders use a new port each time.
inline constexpr MidiSource first_connection = osc + 1;        // Browsers.
inline constexpr MidiSource nobody = first_connection + max_connections;  // Has what stays when its sender has gone.
inline constexpr std::size_t count = nobody + 1;

constexpr bool is_device(MidiSource source) noexcept { return source < osc; }

}  // namespace midi_source

struct SourcedMidi {
  MidiBytes bytes;
  MidiSource source;
};

/// What a device is obeyed in. Pedals count both as notes and as controllers.
struct alignas(4) DeviceRoles {  // Aligned, so that it is atomic without a lock.
  bool notes = true;
  bool controllers = true;
  bool programs = true;

  bool operator==(const DeviceRoles&) const = default;
};

/// What is mapped, which the engine must not hear.
struct Claims {
  ControllerSet controllers{};
  ControllerSet notes{};
  bool learning = false;  // Every note is reported, as it may be a pad.
};

}  // namespace reedbar::stage
