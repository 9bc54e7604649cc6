// The one shape that a command, a reply and feedback have, whatever carries them.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace reedbar::stage {

/// A MIDI channel message: status and two data bytes.
using MidiBytes = std::array<std::uint8_t, 3>;

/// For each CC number, a bit for each channel.
using ControllerSet = std::array<std::uint16_t, 128>;

/// OSC's i, f, s and m. A command takes either kind of number wherever it wants one.
using Argument = std::variant<std::int32_t, float, std::string, MidiBytes>;

/// docs/osc.md lists every address with its arguments.
struct Message {
  std::string address;  // In full: "/reedbar/param/volume".
  std::vector<Argument> arguments;

  bool operator==(const Message&) const = default;
};

}  // namespace reedbar::stage
