#pragma once

#include <cairo.h>

#include <string>
#include <string_view>
#include <vector>

#include "window/geometry.hpp"
#include "window/theme.hpp"

namespace reedbar::lv2::window {

enum class Align { left, centre, right };

/// The few things that the panel asks of Cairo. Shapes add to a path, which fill() or stroke() paints and ends.
class Canvas {
 public:
  explicit Canvas(cairo_surface_t* surface);
  ~Canvas() { cairo_destroy(cairo_); }
  Canvas(const Canvas&) = delete;
  Canvas& operator=(const Canvas&) = delete;

  // Until the matching restore().
  void zoom(Point origin, double scale);
  void clip(const Rect& area);
  void restore() { cairo_restore(cairo_); }

  Canvas& box(const Rect& area, double radius);
  Canvas& disc(Point centre, double radius);
  Canvas& line(Point from, Point to);

  /// Clockwise, in degrees from three o'clock.
  Canvas& arc(Point centre, double radius, double from_degrees, double to_degrees);

  void fill(Colour colour);
  void fill(Gradient gradient);
  void stroke(Colour colour, double width);

  /// A filled box with a one-pixel edge.
  void plate(const Rect& area, double radius, Gradient gradient, Colour edge);

  /// One line, centred on the area's height. What is too wide is set smaller, and failing that cut short.
  void text(std::string_view words, const Rect& area, Align align, Font font, Colour colour);
  double width_of(std::string_view words, Font font);

  /// Breaks at spaces into at most `max_lines`; the last takes all that is left.
  std::vector<std::string> wrap(std::string_view words, double width, Font font, std::size_t max_lines);

  /// How many lines have been cut short.
  int lines_cut() const { return lines_cut_; }

 private:
  struct Glyphs {
    std::vector<cairo_glyph_t> glyphs;
    double width = 0;
  };

  Glyphs shape(std::string_view words, Font font);
  Glyphs shape_within(std::string_view words, double width, Font font);
  void use(Colour colour);

  cairo_t* cairo_;
  int lines_cut_ = 0;
};

}  // namespace reedbar::lv2::window
