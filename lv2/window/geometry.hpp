#pragma once

#include <algorithm>

// Positions are in the panel's own pixels, before the host's scale factor.
namespace reedbar::lv2::window {

struct Point {
  double x = 0, y = 0;
};

struct Rect {
  double x = 0, y = 0, width = 0, height = 0;

  static Rect around(Point centre, double width, double height) {
    return {centre.x - width / 2, centre.y - height / 2, width, height};
  }

  double right() const { return x + width; }
  double bottom() const { return y + height; }
  Point centre() const { return {x + width / 2, y + height / 2}; }
  bool is_empty() const { return width <= 0 || height <= 0; }

  bool contains(Point point) const { return point.x >= x && point.x < right() && point.y >= y && point.y < bottom(); }
  bool overlaps(const Rect& other) const {
    return !other.is_empty() && x < other.right() && other.x < right() && y < other.bottom() && other.y < bottom();
  }

  Rect inset(double margin) const { return {x + margin, y + margin, width - 2 * margin, height - 2 * margin}; }
  Rect joined(const Rect& other) const {
    if (is_empty() || other.is_empty()) return is_empty() ? other : *this;
    const double left = std::min(x, other.x), top = std::min(y, other.y);
    return {left, top, std::max(right(), other.right()) - left, std::max(bottom(), other.bottom()) - top};
  }
};

}  // namespace reedbar::lv2::window
