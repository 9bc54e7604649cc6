#pragma once

#include <bitset>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace reedbar::formats {

inline constexpr std::size_t max_midi_bytes = 32 << 20;
inline constexpr int max_midi_hours = 24;

struct TempoChange {
  double seconds;
  double quarters;  // The place in the song.
  double quarters_per_minute;
};

/// Hears a performance in time order.
struct Listener {
  /// A whole SysEx message, or a channel message; one with a single data byte is padded with 0.
  std::function<void(double seconds, std::span<const std::uint8_t> bytes)> message;

  /// Never called in SMPTE time.
  std::function<void(const TempoChange&)> tempo = [](const TempoChange& /*change*/) {};
};

struct Performance {
  /// Reads the events as it goes, so their number costs no memory. It may be called again.
  std::function<void(const Listener&)> play;

  double seconds = 0;                      // To the end of the last track.
  std::vector<std::string> warnings = {};  // What was wrong with a file that plays all the same.
  std::bitset<16> note_channels = {};      // From 0: those that strike a key,
  std::bitset<16> mpe_channels = {};       // and those that an MPE configuration message puts in a zone.
};

/// Reads a Standard MIDI File of type 0, 1 or 2, bare or in a RIFF wrapper. Type 2's tracks play one after another.
/// Throws text::InputError if there is nothing to play.
Performance parse_midi_file(std::string bytes, const std::string& file);

}  // namespace reedbar::formats
