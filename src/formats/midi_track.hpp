#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace reedbar::formats {

struct TrackEvent {
  enum class Kind : std::uint8_t { message, tempo, end };

  std::uint64_t tick;
  Kind kind;
  std::array<std::uint8_t, 3> bytes;  // The message, or microseconds a quarter note, high byte first.
};

/// Appends the events in one MTrk chunk's body, as far as they can be read, and then an end.
/// Returns the first thing that was wrong with the track, or "".
std::string read_track(std::string_view body, std::vector<TrackEvent>& events);

}  // namespace reedbar::formats
