#include "window/cards.hpp"

#include <algorithm>
#include <vector>

namespace reedbar::lv2::window {
namespace {

constexpr double padding = 10, title_height = 42;
constexpr double words_height = 42;    // Under a knob: its label and value.
constexpr double letter_width = 7;     // A little over the mean in a label.
constexpr double shortest_words = 66;  // Room for a reading such as "440.0 Hz".

/// How a card draws its knobs.
struct Style {
  Shape shape;
  double diameter;
  double title_height;
  double knobs_height;
};

Style style_of(const PluginInfo& plugin, Group group) {
  if (plugin.is_effect()) return {Shape::knob, 80, title_height + 8, 80 + words_height + 6};
  if (group == Group::piano) return {Shape::piano_knob, 96, 0, 116};
  if (group == Group::player) return {Shape::small_knob, 38, title_height - 4, 58};
  return {Shape::knob, 56, title_height + 4, 56 + words_height + 3};
}

bool is_power(const Parameter& row) {
  return group_info(row.group).power == row.param || group_info(row.group).footswitch == row.param;
}

template <class Wanted>
std::vector<Control*> unplaced(Layout& layout, Group group, Wanted wanted) {
  std::vector<Control*> found;
  for (Control& control : layout.controls) {
    if (control.card() == group && control.area.is_empty() && wanted(control)) found.push_back(&control);
  }
  return found;
}

double width_of(std::string_view words) { return letter_width * static_cast<double>(words.size()); }

Rect body_size(const Control& control) {
  if (control.shape == Shape::toggle) return {0, 0, 40, 22};
  if (control.is_button()) return {0, 0, 58, 26};
  const auto longest = std::ranges::max(control.row.choices, {}, &std::string_view::size);
  return {0, 0, width_of(longest) + 44, 26};
}

/// From right to left, each with its label before it. A unit's own switch needs none. Returns the left end.
double place_switches(std::vector<Control*> switches, const Rect& row) {
  std::stable_partition(switches.begin(), switches.end(),
                        [](const Control* control) { return !is_power(control->row); });
  double right = row.right();
  for (auto each = switches.rbegin(); each != switches.rend(); ++each) {
    Control& control = **each;
    const Rect size = body_size(control);
    const double label = is_power(control.row) ? 0 : width_of(control.row.label) + 12;
    control.body = Rect::around({right - size.width / 2, row.centre().y}, size.width, size.height);
    control.area = {control.body.x - label, control.body.y, size.width + label, size.height};
    right = control.area.x - (control.shape == Shape::reload_button ? 6 : 14);
  }
  return right;
}

void place_knobs(const std::vector<Control*>& knobs, const Rect& row, const Style& style) {
  // A small knob's words stand beside it, so a long label needs a wider cell.
  const auto share = [&](const Control* knob) {
    return style.shape == Shape::small_knob ? style.diameter + std::max(width_of(knob->row.label), shortest_words) : 1;
  };
  double shares = 0;
  for (const Control* knob : knobs) shares += share(knob);
  double left = row.x;
  for (Control* knob : knobs) {
    const double cell = row.width * share(knob) / shares;
    if (style.shape == Shape::knob) {
      knob->area = {left, row.y, cell, style.diameter + words_height - 4};
      knob->body = {left + (cell - style.diameter) / 2, row.y, style.diameter, style.diameter};
    } else {
      const double drop = style.shape == Shape::piano_knob ? 4 : -4;  // A dial's open end makes it look high.
      knob->area = Rect::around({left + cell / 2, row.centre().y + drop}, cell, style.diameter);
      knob->body = {knob->area.x, knob->area.y, style.diameter, style.diameter};
    }
    left += cell;
  }
}

}  // namespace

Shape knob_shape(const PluginInfo& plugin, Group group) { return style_of(plugin, group).shape; }

bool has_knobs(const Layout& layout, Group group) {
  return std::ranges::any_of(layout.controls,
                             [&](const Control& control) { return control.row.group == group && control.is_knob(); });
}

double card_height(const Layout& layout, Group group) {
  const Style style = style_of(layout.plugin, group);
  return style.title_height + (has_knobs(layout, group) ? style.knobs_height : 0);
}

void add_card(Layout& layout, Group group, const Rect& area) {
  const Style style = style_of(layout.plugin, group);
  Rect title{area.x + card_margin, area.y + 2, area.width - 2 * card_margin, style.title_height - 2};
  Rect knobs{area.x + padding, title.bottom(), area.width - 2 * padding, style.knobs_height};
  const auto switches = unplaced(layout, group, [](const Control& control) { return !control.is_knob(); });
  if (title.is_empty()) {  // The lid has its switches in a column beside its knobs.
    constexpr double pitch = 32;
    double top = area.centre().y - pitch * static_cast<double>(switches.size()) / 2 - 1;
    for (Control* control : switches) {
      knobs.width = std::min(knobs.width, place_switches({control}, {title.x, top, title.width, pitch}) - knobs.x);
      top += pitch;
    }
  } else {
    title.width = place_switches(switches, title) - title.x;
  }
  place_knobs(unplaced(layout, group, [](const Control& control) { return control.is_knob(); }), knobs, style);
  layout.cards.push_back({group, area, title});
}

void add_tile(Layout& layout, Group group, const Rect& area) {
  constexpr double inset = 7;
  for (Control* control :
       unplaced(layout, group, [](const Control& each) { return is_power(each.row) && !each.is_button(); })) {
    control->area = control->body = control->shape == Shape::toggle
                                        ? Rect::around({area.centre().x, area.bottom() - 32}, 52, 28)
                                        : Rect{area.x + inset, area.y + 52, area.width - 2 * inset, 26};
  }
  layout.cards.push_back(
      {group, area, {area.x + inset + 2, area.y + 2, area.width - 2 * inset, title_height + 2}, true});
}

}  // namespace reedbar::lv2::window
