#pragma once

#include <cstdint>

// The numbers of MIDI 1.0 that Reedbar knows.
namespace reedbar::midi {

// Status bytes, on the first channel.
inline constexpr std::uint8_t note_off = 0x80;
inline constexpr std::uint8_t note_on = 0x90;
inline constexpr std::uint8_t control_change = 0xB0;
inline constexpr std::uint8_t program_change = 0xC0;
inline constexpr std::uint8_t channel_pressure = 0xD0;
inline constexpr std::uint8_t pitch_bend = 0xE0;
inline constexpr std::uint8_t system_exclusive = 0xF0;
inline constexpr std::uint8_t song_position = 0xF2;
inline constexpr std::uint8_t end_of_exclusive = 0xF7;
inline constexpr std::uint8_t clock_pulse = 0xF8;
inline constexpr std::uint8_t song_start = 0xFA;
inline constexpr std::uint8_t song_continue = 0xFB;
inline constexpr std::uint8_t song_stop = 0xFC;
inline constexpr std::uint8_t active_sensing = 0xFE;
inline constexpr std::uint8_t system_reset = 0xFF;

// Controllers.
inline constexpr std::uint8_t bank_select = 0;
inline constexpr std::uint8_t mod_wheel = 1;
inline constexpr std::uint8_t data_entry = 6;
inline constexpr std::uint8_t volume = 7;
inline constexpr std::uint8_t pan = 10;
inline constexpr std::uint8_t expression = 11;
inline constexpr std::uint8_t bank_select_fine = 32;
inline constexpr std::uint8_t data_entry_fine = 38;
inline constexpr std::uint8_t sustain = 64;
inline constexpr std::uint8_t sostenuto = 66;
inline constexpr std::uint8_t soft_pedal = 67;
inline constexpr std::uint8_t velocity_prefix = 88;
inline constexpr std::uint8_t data_increment = 96;
inline constexpr std::uint8_t data_decrement = 97;
inline constexpr std::uint8_t unregistered_low = 98;
inline constexpr std::uint8_t unregistered_high = 99;
inline constexpr std::uint8_t registered_low = 100;
inline constexpr std::uint8_t registered_high = 101;
inline constexpr std::uint8_t all_sound_off = 120;  // The first of the mode messages.
inline constexpr std::uint8_t reset_controllers = 121;
inline constexpr std::uint8_t all_notes_off = 123;  // Those above it end the notes too.

// Registered parameters.
inline constexpr int bend_range_parameter = 0;
inline constexpr int fine_tuning_parameter = 1;
inline constexpr int coarse_tuning_parameter = 2;
inline constexpr int mpe_parameter = 6;
inline constexpr int no_parameter = 0x3FFF;  // Data entry then does nothing.

inline constexpr int channel_count = 16;
inline constexpr int centre_14_bits = 8192;
inline constexpr std::uint8_t max_data = 127;
inline constexpr std::uint8_t neutral_release_velocity = 64;

constexpr std::uint8_t kind(std::uint8_t status) noexcept { return status & 0xF0; }

/// From 0, as on the wire.
constexpr int channel(std::uint8_t status) noexcept { return status & 0x0F; }

/// From −1 to just under 1.
constexpr double signed_share(int value_14_bits) noexcept {
  return static_cast<double>(value_14_bits - centre_14_bits) / centre_14_bits;
}

}  // namespace reedbar::midi
