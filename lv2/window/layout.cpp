#include "window/layout.hpp"

#include <algorithm>
#include <cmath>

namespace reedbar::lv2::window {
namespace {

// The instrument's window fits a laptop screen of 1366 × 768 with the host's own bars around it.
constexpr double instrument_width = 1200;
constexpr double narrowest_effect = 520;
constexpr double margin = 16, gap = 12, padding = 10;
constexpr double header_height = 56, title_height = 42, status_height = 40;
constexpr double words_height = 42;  // Under a knob: its label and value.
constexpr double letter_width = 7;   // A little over the mean in a label.

/// How a card draws its knobs.
struct Style {
  Shape shape;
  double diameter;
  double cell_width;
  double title_height;
  double knobs_height;
};

Style style_of(const PluginInfo& plugin, Group group) {
  if (plugin.effect) return {Shape::knob, 80, 96, title_height + 8, 80 + words_height + 6};
  if (group == Group::piano) return {Shape::piano_knob, 116, 250, 0, 144};
  if (group == Group::player) return {Shape::small_knob, 44, 144, title_height - 4, 58};
  return {Shape::knob, 56, 79, title_height + 4, 56 + words_height + 3};
}

/// A group's controls, before they have their places.
struct RigUnit {
  Group group;
  Style style;
  std::vector<Control> knobs = {};
  std::vector<Control> switches = {};  // In the title row.

  double width() const { return static_cast<double>(knobs.size()) * style.cell_width + 2 * padding; }
};

bool is_power(const Parameter& row) { return group_info(row.group).power == row.param; }

RigUnit gather(const PluginInfo& plugin, Group group) {
  RigUnit unit{group, style_of(plugin, group)};
  auto port = static_cast<std::uint32_t>(plugin.fixed_ports.size());
  for (const Parameter& row : plugin.parameters()) {
    const std::uint32_t index = port++;
    if (row.group != group) continue;
    if (row.kind == Kind::toggle || row.kind == Kind::choice) {
      unit.switches.push_back({row.kind == Kind::toggle ? Shape::toggle : Shape::choice, row, index});
    } else {
      unit.knobs.push_back({unit.style.shape, row, index});
    }
    if (row.param == Param::circuit) {
      unit.switches.insert(unit.switches.end(), {{Shape::load_button, row, index}, {Shape::reload_button, row, index}});
    }
  }
  std::stable_partition(unit.switches.begin(), unit.switches.end(),
                        [](const Control& control) { return !is_power(control.row); });
  return unit;
}

double width_of(std::string_view words) { return letter_width * static_cast<double>(words.size()); }

Rect body_size(const Control& control) {
  if (control.shape == Shape::toggle) return {0, 0, 40, 22};
  if (control.is_button()) return {0, 0, 58, 26};
  const auto longest = std::ranges::max(control.row.choices, {}, &std::string_view::size);
  return {0, 0, width_of(longest) + 44, 26};
}

/// From right to left, each with its label before it. A unit's own switch needs none. Returns the left end.
double place_switches(std::vector<Control>& switches, const Rect& row) {
  double right = row.right();
  for (auto control = switches.rbegin(); control != switches.rend(); ++control) {
    const Rect size = body_size(*control);
    const double label = is_power(control->row) ? 0 : width_of(control->row.label) + 8;
    control->body = Rect::around({right - size.width / 2, row.centre().y}, size.width, size.height);
    control->area = {control->body.x - label, control->body.y, size.width + label, size.height};
    right = control->area.x - (control->is_button() ? 6 : 14);
  }
  return right;
}

void place_knobs(std::vector<Control>& knobs, const Rect& row, const Style& style) {
  const double cell = row.width / static_cast<double>(knobs.size());
  double left = row.x;
  for (Control& knob : knobs) {
    if (style.shape == Shape::knob) {
      knob.area = {left, row.y, cell, style.diameter + words_height - 4};
      knob.body = {left + (cell - style.diameter) / 2, row.y, style.diameter, style.diameter};
    } else {
      const double drop = style.shape == Shape::piano_knob ? 4 : -4;  // A dial's open end makes it look high.
      knob.area = Rect::around({left + cell / 2, row.centre().y + drop}, style.cell_width, style.diameter);
      knob.body = {knob.area.x, knob.area.y, style.diameter, style.diameter};
    }
    left += cell;
  }
}

void place_card(Layout& layout, RigUnit& unit, const Rect& area) {
  Rect title{area.x + margin, area.y + 2, area.width - 2 * margin, unit.style.title_height - 2};
  title.width = place_switches(unit.switches, title) - title.x;
  place_knobs(unit.knobs, {area.x + padding, title.bottom(), area.width - 2 * padding, unit.style.knobs_height},
              unit.style);
  layout.cards.push_back({unit.group, area, title});
  layout.controls.insert(layout.controls.end(), unit.switches.begin(), unit.switches.end());
  layout.controls.insert(layout.controls.end(), unit.knobs.begin(), unit.knobs.end());
}

/// Fills one row with as many units as fit, and shares out what is spare. Returns the rest.
std::span<RigUnit> place_row(Layout& layout, std::span<RigUnit> units, const Rect& row) {
  std::size_t count = 1;
  double used = units[0].width();
  for (; count < units.size() && used + gap + units[count].width() <= row.width; ++count) {
    used += gap + units[count].width();
  }
  const double spare = (row.width - used) / static_cast<double>(count);
  double left = row.x;
  for (RigUnit& unit : units.first(count)) {
    const double right = left + unit.width() + spare;
    place_card(layout, unit, {std::round(left), row.y, std::round(right) - std::round(left), row.height});
    left = right + gap;
  }
  return units.subspan(count);
}

}  // namespace

Layout::Layout(const PluginInfo& plugin) {
  std::vector<RigUnit> units;
  for (const GroupInfo& info : groups()) {
    if (plugin.has(info.group)) units.push_back(gather(plugin, info.group));
  }
  const double width = plugin.effect ? std::max(units[0].width() + 2 * margin, narrowest_effect) : instrument_width;
  double top = header_height;
  for (std::span<RigUnit> rest = units; !rest.empty();) {
    const double height = rest[0].style.title_height + rest[0].style.knobs_height;
    rest = place_row(*this, rest, {margin, top, width - 2 * margin, height});
    top += height + gap;
  }
  wordmark = {margin + 6, 15, 153, 26};
  const double meter_width = plugin.effect ? 222 : 342;
  meter = {width - margin - meter_width, 17, meter_width, 24};
  if (!plugin.effect) subtitle = {wordmark.right() + 18, 22, 400, 20};
  status = {margin + 6, top - gap, width - 2 * margin - 12, status_height + (plugin.effect ? 8 : 0)};
  bounds = {0, 0, width, status.bottom()};
}

const Control* Layout::control_at(Point point) const {
  const auto found =
      std::ranges::find_if(controls, [&](const Control& control) { return control.area.contains(point); });
  return found != controls.end() ? &*found : nullptr;
}

const Control* Layout::control_of(Param param) const {
  const auto found = std::ranges::find_if(controls, [&](const Control& control) { return control.row.param == param; });
  return found != controls.end() ? &*found : nullptr;
}

}  // namespace reedbar::lv2::window
