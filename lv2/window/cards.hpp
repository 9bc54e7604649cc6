#pragma once

#include "window/layout.hpp"

// Each of these adds one card to the layout, and places the controls on it.
namespace reedbar::lv2::window {

inline constexpr double card_margin = 16;

Shape knob_shape(const PluginInfo& plugin, Group group);
bool has_knobs(const Layout& layout, Group group);
double card_height(const Layout& layout, Group group);

/// With the group's controls that have no place yet.
void add_card(Layout& layout, Group group, const Rect& area);

/// With the unit's switch, and the choice of what it plays.
void add_tile(Layout& layout, Group group, const Rect& area);

}  // namespace reedbar::lv2::window
