#pragma once

#include <cstdint>
#include <vector>

#include "catalogue.hpp"
#include "window/geometry.hpp"

namespace reedbar::lv2::window {

enum class Shape {
  piano_knob,  // Large, with its words at the side.
  knob,        // With its words below.
  small_knob,  // With its words at the side.
  toggle,
  choice,
  load_button,
  reload_button,
};

struct Control {
  Shape shape;
  Parameter row;  // For a button, the parameter that it stands beside.
  std::uint32_t port;
  Rect area;  // The body and its words.
  Rect body;

  bool is_knob() const { return shape == Shape::piano_knob || shape == Shape::knob || shape == Shape::small_knob; }
  bool is_button() const { return shape == Shape::load_button || shape == Shape::reload_button; }
};

struct Card {
  Group group;
  Rect area;
  Rect title;  // Empty for the piano's own panel.
};

/// Where everything goes, worked out from the parameter table.
struct Layout {
  explicit Layout(const PluginInfo& plugin);

  /// Null if there is none.
  const Control* control_at(Point point) const;
  const Control* control_of(Param param) const;

  Rect bounds, wordmark, subtitle, meter, status;
  std::vector<Card> cards;
  std::vector<Control> controls;
};

}  // namespace reedbar::lv2::window
