#include "window/keyboard.hpp"

#include <algorithm>
#include <cmath>

namespace reedbar::lv2::window {
namespace {

constexpr double white_keys = 52;
constexpr double black_width_share = 0.6, black_length_share = 0.6;
constexpr double softest_click = 40, hardest_click = 127;

int whites_below(int key) {
  int count = 0;
  for (int lower = lowest_key; lower < key; ++lower) count += is_black(lower) ? 0 : 1;
  return count;
}

}  // namespace

Rect key_area(const Rect& board, int key) {
  const double pitch = board.width / white_keys;
  const double left = board.x + pitch * whites_below(key);
  if (!is_black(key)) return {std::round(left), board.y, std::round(left + pitch) - std::round(left), board.height};
  const double width = std::round(pitch * black_width_share);
  return {std::round(left - width / 2), board.y, width, std::round(board.height * black_length_share)};
}

std::optional<int> key_at(const Rect& board, Point point) {
  if (!board.contains(point)) return std::nullopt;
  std::optional<int> found;
  for (int key = lowest_key; key <= highest_key; ++key) {
    if (key_area(board, key).contains(point) && (!found || is_black(key))) found = key;
  }
  return found;
}

std::uint8_t velocity_at(const Rect& key, Point point) {
  const double along = std::clamp((point.y - key.y) / key.height, 0.0, 1.0);
  return static_cast<std::uint8_t>(std::lround(softest_click + along * (hardest_click - softest_click)));
}

}  // namespace reedbar::lv2::window
