#pragma once

#include <initializer_list>
#include <string>

// Standard MIDI Files, byte by byte.
namespace reedbar::test {

inline std::string bytes(std::initializer_list<int> values) {
  std::string out;
  for (const int value : values) out += static_cast<char>(value);
  return out;
}

inline std::string chunk(const std::string& type, const std::string& body) {
  const int size = static_cast<int>(body.size());
  return type + bytes({size >> 24, size >> 16, size >> 8, size}) + body;
}

inline std::string midi_header(int type, int tracks, int division = 96) {
  return chunk("MThd", bytes({0, type, 0, tracks, division >> 8, division}));
}

inline std::string midi_track(std::initializer_list<int> events) {
  return chunk("MTrk", bytes(events) + bytes({0, 0xFF, 0x2F, 0}));
}

}  // namespace reedbar::test
