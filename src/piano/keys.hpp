#pragma once

namespace reedbar::piano {

inline constexpr int lowest_key = 21;
inline constexpr int highest_key = 108;
inline constexpr int key_count = highest_key - lowest_key + 1;

}  // namespace reedbar::piano
