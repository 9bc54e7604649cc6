#pragma once

#include <cstdint>
#include <optional>
#include <string>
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
  clear_button,
  previous_button,
  preset_button,
  next_button,
};

struct Control {
  Shape shape;
  Parameter row;  // For a button, the parameter that it stands beside.
  std::uint32_t port;
  Asset asset = Asset::circuit;  // What a button loads.
  Rect area;                     // The body and its words; empty while it is hidden.
  Rect body;

  bool is_knob() const { return shape == Shape::piano_knob || shape == Shape::knob || shape == Shape::small_knob; }
  bool is_button() const { return shape >= Shape::load_button; }

  bool is_in_preset_bar() const { return shape >= Shape::previous_button; }

  /// With the buttons of the files that belong to no unit: the voicing and the scale.
  bool is_in_header() const { return is_in_preset_bar() || (is_button() && !asset_info(asset).chooser); }

  /// Whose card it is on. The player's switches that act on the output stand there, in their own colour.
  Group card() const {
    return row.param == Param::mute || row.param == Param::limiter || row.param == Param::tails ? Group::output
                                                                                                : row.group;
  }

  /// Where a knob's value is written.
  Rect reading_area() const;
};

struct Card {
  Group group;
  Rect area;
  Rect title;            // Empty for the piano's own panel.
  bool is_tile = false;  // A unit on the pedalboard, with its switches alone.
};

/// Where everything goes, worked out from the parameter table and the unit list.
///
/// The instrument shows its pedalboard as a row of tiles in the order of the sound's path, and the knobs of one unit
/// below them. An effect shows all of its controls.
struct Layout {
  explicit Layout(const PluginInfo& info);

  /// Moves the controls; their addresses stay.
  void arrange(const ParameterValues& values, Group selected);

  /// Null if there is none.
  const Control* control_at(Point point) const;
  const Control* control_of(Param param) const;
  std::optional<Group> tile_at(Point point) const;

  const PluginInfo& plugin;
  Rect bounds, wordmark, meter, keyboard, status;
  std::vector<Card> cards;
  std::vector<Control> controls;
};

/// The file that this parameter can be set to play.
std::optional<Asset> asset_chosen_by(Param param);

/// What a chooser offers for the asset, with spaces between. A mapping is chosen where its scale is.
std::string chooser_extensions(Asset asset);

/// Whether the group has a tile: it is a unit that can be switched off.
inline bool is_pedal(Group group) { return group_info(group).power.has_value(); }

}  // namespace reedbar::lv2::window
