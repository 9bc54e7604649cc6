#pragma once

namespace reedbar::piano {

inline constexpr int lowest_key = 21;
inline constexpr int highest_key = 108;
inline constexpr int key_count = highest_key - lowest_key + 1;

/// A reed's number is its key's. Spare reeds, which let one key sound at two pitches, come after all of MIDI's keys.
inline constexpr int first_spare = 128;
inline constexpr int spare_count = 24;
inline constexpr int reed_numbers = first_spare + spare_count;

}  // namespace reedbar::piano
