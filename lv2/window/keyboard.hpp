#pragma once

#include <cstdint>
#include <optional>

#include "window/geometry.hpp"

// Where the keys of the window's small keyboard are. `board` is the whole of it.
namespace reedbar::lv2::window {

/// The 88 keys, A0 to C8.
inline constexpr int lowest_key = 21, highest_key = 108;

constexpr bool is_black(int key) { return (0b010101001010 >> key % 12 & 1) != 0; }

Rect key_area(const Rect& board, int key);
std::optional<int> key_at(const Rect& board, Point point);

/// Harder towards the front of the key, as leverage makes it on a piano.
std::uint8_t velocity_at(const Rect& key, Point point);

}  // namespace reedbar::lv2::window
