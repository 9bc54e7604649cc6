#include "window/canvas.hpp"

#include <numbers>

#include "text/words.hpp"

namespace reedbar::lv2::window {
namespace {

constexpr double radians_per_degree = std::numbers::pi / 180;
constexpr double half_capital_height_em = 0.36;
constexpr double smallest_shrink = 0.85;

double channel(Colour colour, int shift) { return ((colour.rgb >> shift) & 0xFF) / 255.0; }

void add_stop(cairo_pattern_t* pattern, double offset, Colour colour) {
  cairo_pattern_add_color_stop_rgba(pattern, offset, channel(colour, 16), channel(colour, 8), channel(colour, 0),
                                    colour.alpha);
}

}  // namespace

Canvas::Canvas(cairo_surface_t* surface) : cairo_(cairo_create(surface)) {
  cairo_set_line_cap(cairo_, CAIRO_LINE_CAP_ROUND);
  // Unhinted widths are the same at every scale, so text that fits at one fits at all.
  cairo_font_options_t* options = cairo_font_options_create();
  cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
  cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_SLIGHT);
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  cairo_set_font_options(cairo_, options);
  cairo_font_options_destroy(options);
}

void Canvas::zoom(Point origin, double scale) {
  cairo_save(cairo_);
  cairo_translate(cairo_, origin.x, origin.y);
  cairo_scale(cairo_, scale, scale);
}

void Canvas::clip(const Rect& area) {
  cairo_save(cairo_);
  cairo_rectangle(cairo_, area.x, area.y, area.width, area.height);
  cairo_clip(cairo_);
}

Canvas& Canvas::box(const Rect& area, double radius) {
  const Rect inner = area.inset(radius);
  const Point corners[] = {
      {inner.right(), inner.bottom()}, {inner.x, inner.bottom()}, {inner.x, inner.y}, {inner.right(), inner.y}};
  cairo_new_sub_path(cairo_);
  for (int i = 0; i < 4; ++i) {
    cairo_arc(cairo_, corners[i].x, corners[i].y, radius, 90 * i * radians_per_degree,
              90 * (i + 1) * radians_per_degree);
  }
  cairo_close_path(cairo_);
  return *this;
}

Canvas& Canvas::disc(Point centre, double radius) { return arc(centre, radius, 0, 360); }

Canvas& Canvas::line(Point from, Point to) {
  cairo_move_to(cairo_, from.x, from.y);
  cairo_line_to(cairo_, to.x, to.y);
  return *this;
}

Canvas& Canvas::arc(Point centre, double radius, double from_degrees, double to_degrees) {
  cairo_new_sub_path(cairo_);
  cairo_arc(cairo_, centre.x, centre.y, radius, from_degrees * radians_per_degree, to_degrees * radians_per_degree);
  return *this;
}

void Canvas::use(Colour colour) {
  cairo_set_source_rgba(cairo_, channel(colour, 16), channel(colour, 8), channel(colour, 0), colour.alpha);
}

void Canvas::fill(Colour colour) {
  use(colour);
  cairo_fill(cairo_);
}

void Canvas::fill(Gradient gradient) {
  double left = 0, top = 0, right = 0, bottom = 0;
  cairo_path_extents(cairo_, &left, &top, &right, &bottom);
  cairo_pattern_t* pattern = cairo_pattern_create_linear(0, top, 0, bottom);
  add_stop(pattern, 0, gradient.top);
  add_stop(pattern, 1, gradient.bottom);
  cairo_set_source(cairo_, pattern);
  cairo_fill(cairo_);
  cairo_pattern_destroy(pattern);
}

void Canvas::stroke(Colour colour, double width) {
  use(colour);
  cairo_set_line_width(cairo_, width);
  cairo_stroke(cairo_);
}

void Canvas::plate(const Rect& area, double radius, Gradient gradient, Colour edge) {
  box(area, radius).fill(gradient);
  box(area.inset(0.5), radius - 0.5).stroke(edge, 1);
}

// Through glyphs, because cairo_show_text() has no tracking, and one character that it dislikes ends all drawing.
Canvas::Glyphs Canvas::shape(std::string_view words, Font font) {
  cairo_select_font_face(cairo_, "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                         font.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_font_size(cairo_, font.size);
  cairo_glyph_t* found = nullptr;
  int count = 0;
  const std::string shown = text::printable(words);
  if (cairo_scaled_font_text_to_glyphs(cairo_get_scaled_font(cairo_), 0, 0, shown.c_str(), -1, &found, &count, nullptr,
                                       nullptr, nullptr) != CAIRO_STATUS_SUCCESS) {
    return {};
  }
  Glyphs line{{found, found + count}};
  cairo_glyph_free(found);
  for (int i = 0; i < count; ++i) line.glyphs[i].x += i * font.tracking_em * font.size;
  cairo_text_extents_t extents{};
  cairo_glyph_extents(cairo_, line.glyphs.data(), count, &extents);
  line.width = extents.x_advance;
  return line;
}

Canvas::Glyphs Canvas::shape_within(std::string_view words, double width, Font font) {
  Glyphs line = shape(words, font);
  if (line.width <= width) return line;
  const double shrink = width / line.width;
  font.size *= std::max(shrink, smallest_shrink);
  line = shape(words, font);
  if (shrink >= smallest_shrink) return line;
  ++lines_cut_;
  const Glyphs dots = shape("…", font);
  if (dots.glyphs.empty()) return line;
  while (line.glyphs.size() > 1 && line.glyphs.back().x + dots.width > width) line.glyphs.pop_back();
  line.glyphs.back().index = dots.glyphs[0].index;
  line.width = line.glyphs.back().x + dots.width;
  return line;
}

void Canvas::text(std::string_view words, const Rect& area, Align align, Font font, Colour colour) {
  Glyphs line = shape_within(words, area.width, font);
  const double spare = area.width - line.width;
  const double left = area.x + (align == Align::left ? 0 : align == Align::centre ? spare / 2 : spare);
  for (cairo_glyph_t& glyph : line.glyphs) {
    glyph.x += left;
    glyph.y += area.centre().y + half_capital_height_em * font.size;
  }
  use(colour);
  cairo_show_glyphs(cairo_, line.glyphs.data(), static_cast<int>(line.glyphs.size()));
}

double Canvas::width_of(std::string_view words, Font font) { return shape(words, font).width; }

std::vector<std::string> Canvas::wrap(std::string_view words, double width, Font font, std::size_t max_lines) {
  std::vector<std::string> lines;
  for (const std::string_view word : text::split(words, ' ')) {
    const std::string longer = lines.empty() ? "" : lines.back() + ' ' + std::string(word);
    if (lines.empty() || (lines.size() < max_lines && width_of(longer, font) > width)) {
      lines.emplace_back(word);
    } else {
      lines.back() = longer;
    }
  }
  return lines;
}

}  // namespace reedbar::lv2::window
