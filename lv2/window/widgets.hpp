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

/// `direction` is −1 for left and 1 for right.
void draw_arrow(Canvas& canvas, Point centre, double direction);

/// A box that is being typed in. It shows `old` until there is text.
void draw_entry(Canvas& canvas, const Rect& box, std::string_view typed, std::string_view old, Font font, Colour edge);

/// A key that is not `playable` lies outside the player's split.
void draw_key(Canvas& canvas, const Rect& key, bool black, bool lit, bool playable);

void draw_lamp(Canvas& canvas, Point centre, bool lit, Colour accent);
void draw_meter(Canvas& canvas, const Rect& area, float level_db);
void draw_wordmark(Canvas& canvas, const Rect& area);

}  // namespace reedbar::lv2::window
