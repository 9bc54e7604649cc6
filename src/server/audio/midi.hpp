#pragma once

#include <array>
#include <cstdint>

// The little MIDI that the server reads itself; the engine decodes the rest.
namespace reedbar::server::midi {

inline constexpr std::uint8_t note_off = 0x80;
inline constexpr std::uint8_t note_on = 0x90;
inline constexpr std::uint8_t control_change = 0xb0;
inline constexpr std::uint8_t program_change = 0xc0;
inline constexpr std::uint8_t channel_pressure = 0xd0;
inline constexpr std::uint8_t pitch_bend = 0xe0;
inline constexpr std::uint8_t system_reset = 0xff;

inline constexpr std::uint8_t mod_wheel = 1;
inline constexpr std::uint8_t expression = 11;
inline constexpr std::uint8_t sustain = 64;
inline constexpr std::uint8_t sostenuto = 66;
inline constexpr std::uint8_t soft_pedal = 67;
inline constexpr std::uint8_t reset_controllers = 121;

inline constexpr std::uint8_t max_data = 127;
inline constexpr std::uint8_t neutral_release_velocity = 64;

constexpr std::uint8_t kind(std::uint8_t status) noexcept { return status & 0xf0; }

/// From 0, as on the wire.
constexpr int channel(std::uint8_t status) noexcept { return status & 0x0f; }

/// For each CC number, a bit for each channel.
using ControllerSet = std::array<std::uint16_t, 128>;

}  // namespace reedbar::server::midi
