#include "window/widgets.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "catalogue.hpp"
#include "dsp/units.hpp"
#include "text/numbers.hpp"

namespace reedbar::lv2::window {
namespace {

struct Cap {
  Gradient side, face;
  Colour edge, pointer;
};
constexpr Cap dark_cap{{{0x46413a}, {0x211e1b}}, {{0x26231f}, {0x332f2a}}, {0x57514a}, theme::ink};
constexpr Cap ivory_cap{{{0xfbf4e4}, {0xb9ad96}}, {{0xd9cfba}, {0xf3ebd9}}, {0x8a806d}, {0x1a1715}};
constexpr Gradient flat_well{theme::well, theme::well};

/// From half past seven to half past four.
double degrees_at(double position) { return 135 + 270 * position; }

Point on_dial(double position, double radius) {
  const double angle = degrees_at(position) / 360 * dsp::two_pi;
  return {radius * std::cos(angle), radius * std::sin(angle)};
}

Colour edge_of_well(bool hovered) { return hovered ? theme::grey : theme::well_edge; }

}  // namespace

// Drawn in a box of 100 units about its centre.
void draw_knob(Canvas& canvas, const Rect& body, const KnobLook& look) {
  const Cap& cap = look.ivory ? ivory_cap : dark_cap;
  const double arc_width = look.ivory ? 3.5 : 5;
  const auto [from, to] = std::minmax(look.origin, look.position);
  canvas.zoom(body.centre(), body.width / 100);
  canvas.arc({}, 42, degrees_at(0), degrees_at(1)).stroke(look.unused ? theme::unlit : theme::track, arc_width);
  if (!look.unused) canvas.arc({}, 42, degrees_at(from), degrees_at(to) + 0.01).stroke(look.arc, arc_width);
  if (look.ivory) {
    for (int tick = 0; tick <= 10; ++tick) canvas.line(on_dial(tick / 10.0, 47), on_dial(tick / 10.0, 49.5));
    canvas.stroke(theme::grey, 1);
    canvas.disc({0, 2.5}, 34).fill(theme::well.faded(0.45));
  }
  canvas.disc({}, 33).fill(theme::well);
  if (look.unused) {
    canvas.disc({}, 30).fill(Gradient{theme::unlit, theme::panel});
  } else {
    canvas.disc({}, 30).fill(cap.side);
    canvas.disc({}, 30).stroke(look.hovered ? look.arc : cap.edge, look.hovered ? 2 : 1);
    canvas.disc({}, 24).fill(cap.face);
    canvas.line(on_dial(look.position, 12), on_dial(look.position, 27)).stroke(cap.pointer, look.ivory ? 3.5 : 4);
  }
  canvas.restore();
}

void draw_switch(Canvas& canvas, const Rect& body, bool on, Colour accent, bool hovered) {
  const double radius = body.height / 2;
  canvas.plate(body, radius, on ? Gradient{accent, accent} : flat_well,
               on ? (hovered ? theme::ink : accent) : edge_of_well(hovered));
  const Point thumb{on ? body.right() - radius : body.x + radius, body.centre().y};
  canvas.disc(thumb, radius - 4).fill(on ? theme::ground : theme::grey);
}

void draw_choice(Canvas& canvas, const Rect& body, std::string_view name, Colour colour, bool hovered) {
  canvas.plate(body, 8, flat_well, edge_of_well(hovered));
  const Rect line{body.x + 10, body.y, body.width - 34, body.height};
  constexpr double widest_on_one_line = 1.15;  // What is a little too wide is only set smaller.
  if (canvas.width_of(name, theme::value) <= widest_on_one_line * line.width) {
    canvas.text(name, line, Align::left, theme::value, colour);
  } else {
    constexpr Font small{11};
    const auto lines = canvas.wrap(name, line.width, small, 2);
    double top = line.centre().y - static_cast<double>(lines.size()) * small.size / 2;
    for (const std::string& words : lines) {
      canvas.text(words, {line.x, top, line.width, small.size}, Align::left, small, colour);
      top += small.size;
    }
  }
  const Point tip{body.right() - 14, body.centre().y + 2};
  canvas.line({tip.x - 4, tip.y - 4}, tip).line(tip, {tip.x + 4, tip.y - 4}).stroke(theme::muted, 1.5);
}

void draw_button(Canvas& canvas, const Rect& body, std::string_view name, bool enabled, bool hovered) {
  canvas.plate(body, 8, enabled ? Gradient{theme::track, theme::unlit} : Gradient{theme::panel, theme::panel},
               edge_of_well(enabled && hovered));
  canvas.text(name, body.inset(4), Align::centre, theme::label, enabled ? theme::ink : theme::grey);
}

void draw_arrow(Canvas& canvas, Point centre, double direction) {
  const Point tip{centre.x + 2.5 * direction, centre.y};
  const double back = tip.x - 5 * direction;
  canvas.line({back, tip.y - 5}, tip).line(tip, {back, tip.y + 5}).stroke(theme::ink, 1.5);
}

void draw_entry(Canvas& canvas, const Rect& box, std::string_view typed, std::string_view old, Font font, Colour edge) {
  canvas.plate(box, 4, flat_well, edge);
  const Rect line{box.x + 5, box.y, box.width - 10, box.height};
  canvas.text(typed.empty() ? old : typed, line, Align::left, font, typed.empty() ? theme::grey : theme::ink);
  const double caret = line.x + (typed.empty() ? -1 : std::min(canvas.width_of(typed, font) + 1, line.width));
  canvas.line({caret, box.y + 3}, {caret, box.bottom() - 3}).stroke(theme::ink, 1);
}

void draw_key(Canvas& canvas, const Rect& key, bool black, bool lit, bool playable) {
  constexpr Gradient ivory{{0xb9ad96}, {0xe9e0cc}}, ebony{{0x0c0b0a}, {0x2a2723}}, glow{{0xc07f2a}, theme::amber};
  const Rect shown{key.x, key.y, key.width - (black ? 0 : 1), key.height};
  canvas.box(shown, 2).fill(lit ? glow : black ? ebony : ivory);
  if (black) canvas.box(shown.inset(0.5), 2).stroke(theme::well, 1);
  if (!playable) canvas.box(shown, 2).fill(theme::ground.faded(0.7));
}

void draw_lamp(Canvas& canvas, Point centre, bool lit, Colour accent) {
  if (lit) {
    for (const double radius : {9.0, 7.5, 6.0}) canvas.disc(centre, radius).fill(accent.faded(0.1));
  }
  canvas.disc(centre, 4).fill(lit ? accent : theme::track);
}

void draw_meter(Canvas& canvas, const Rect& area, float level_db) {
  constexpr double reading_width = 62, pitch = 6, hot_db = -12, clipping_db = -3;
  const Rect well{area.x + reading_width, area.y, area.width - reading_width, area.height};
  canvas.plate(well, 8, flat_well, theme::well_edge);
  const int segments = static_cast<int>((well.width - 14) / pitch);
  const double left = std::round(well.centre().x - (segments * pitch - 2) / 2);
  for (int i = 0; i < segments; ++i) {
    const double from_db = meter_floor_db * (1 - static_cast<double>(i) / segments);
    const Colour lit = from_db >= clipping_db ? theme::fault : from_db >= hot_db ? theme::amber : theme::good;
    canvas.box({left + i * pitch, well.y + 7, pitch - 2, well.height - 14}, 1)
        .fill(level_db > from_db ? lit : theme::unlit);
  }
  if (level_db <= meter_floor_db) return;
  const std::string reading = (level_db <= -0.5F  ? "−"
                               : level_db >= 0.5F ? "+"
                                                  : "") +
                              text::fixed(std::abs(level_db), 0) + " dB";
  canvas.text(reading, {area.x, area.y, reading_width - 10, area.height}, Align::right, theme::label,
              level_db > 0 ? theme::fault : theme::muted);
}

// In a box of 212 × 36: a bar with four reeds, each with its blob of solder, and the name in bowls and stems.
void draw_wordmark(Canvas& canvas, const Rect& area) {
  canvas.zoom({area.x, area.y}, area.height / 36);
  canvas.line({3, 3}, {3, 33}).stroke(theme::amber, 4);
  for (int reed = 0; reed < 4; ++reed) {
    const Point tip{31.0 - 5 * reed, 6.0 + 8 * reed};
    canvas.line({3, tip.y}, tip).stroke(theme::amber, 2);
    canvas.line(tip, {tip.x + 1, tip.y}).stroke(theme::amber, 5);
  }
  for (const double r : {48, 197}) canvas.line({r, 32}, {r, 12}).arc({r + 10, 22}, 10, 180, 270);
  for (const double e : {72, 98}) canvas.line({e - 10, 22}, {e + 10, 22}).arc({e, 22}, 10, 45, 360);
  for (const double bowl : {124, 152, 178}) canvas.disc({bowl, 22}, 10);
  canvas.line({134, 3}, {134, 32}).line({142, 3}, {142, 32}).line({188, 12}, {188, 32}).stroke(theme::ink, 3);
  canvas.restore();
}

}  // namespace reedbar::lv2::window
