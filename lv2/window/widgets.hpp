#pragma once

#include <string_view>

#include "window/canvas.hpp"

// The artwork. Nothing here knows what a parameter is.
namespace reedbar::lv2::window {

struct KnobLook {
  double position;  // 0 to 1.
  double origin;    // Where the lit arc starts.
  Colour arc;
  bool ivory = false;
  bool hovered = false;
  bool unused = false;
};

void draw_knob(Canvas& canvas, const Rect& body, const KnobLook& look);
void draw_switch(Canvas& canvas, const Rect& body, bool on, Colour accent, bool hovered);
void draw_choice(Canvas& canvas, const Rect& body, std::string_view name, Colour colour, bool hovered);
void draw_button(Canvas& canvas, const Rect& body, std::string_view name, bool enabled, bool hovered);
void draw_lamp(Canvas& canvas, Point centre, bool lit, Colour accent);
void draw_meter(Canvas& canvas, const Rect& area, float level_db);
void draw_wordmark(Canvas& canvas, const Rect& area);

}  // namespace reedbar::lv2::window
