#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace reedbar::formats {

inline constexpr std::size_t max_midi_bytes = 32 << 20;
inline constexpr int max_midi_hours = 24;

/// A channel message. One with a single data byte is padded with 0.
struct TimedMessage {
  double seconds;
  std::array<std::uint8_t, 3> bytes;
};

struct TempoChange {
  double seconds;
  double quarters;  // The place in the song.
  double quarters_per_minute;
};

struct Performance {
  std::vector<TimedMessage> messages;  // In time order.
  double seconds = 0;                  // To the end of the last track.
  std::vector<std::string> warnings;   // What was wrong with a file that plays all the same.
  std::vector<TempoChange> tempos;     // In time order. None in SMPTE time.
};

/// Reads a Standard MIDI File of type 0, 1 or 2, bare or in a RIFF wrapper. Type 2's tracks play one after another.
/// Throws text::InputError if there is nothing to play.
Performance parse_midi_file(std::string_view bytes, const std::string& file);

}  // namespace reedbar::formats
