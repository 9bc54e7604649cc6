#pragma once

#include "window/canvas.hpp"
#include "window/panel.hpp"
#include "window/pointer.hpp"

namespace reedbar::lv2::window {

/// Paints whatever touches `area`. The caller clips to it.
void paint(Canvas& canvas, const Panel& panel, const Pointer& pointer, const Rect& area);

}  // namespace reedbar::lv2::window
