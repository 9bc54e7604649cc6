#pragma once

#include <string>

#include "window/pointer.hpp"
#include "window/theme.hpp"

namespace reedbar::lv2::window {

struct StatusLine {
  std::string words;
  Colour colour = theme::muted;
};

/// What the bottom of the window says: a fault, or else help for whatever the player is at.
StatusLine status_line(const Panel& panel, const Pointer& pointer);

}  // namespace reedbar::lv2::window
