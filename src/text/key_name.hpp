#pragma once

#include <array>
#include <string>

namespace reedbar::text {

/// "C#4" for MIDI key 61.
inline std::string key_name(int key) {
  constexpr std::array names = {"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"};
  return names[key % 12] + std::to_string(key / 12 - 1);
}

}  // namespace reedbar::text
