#include "window/layout.hpp"

#include <algorithm>
#include <cmath>

#include "engine/pedalboard.hpp"
#include "window/cards.hpp"

namespace reedbar::lv2::window {
namespace {

// The instrument's window fits a laptop screen of 1366 × 768 with the host's own bars around it.
constexpr double instrument_width = 1200;
constexpr double voicing_width = 412, output_width = 476;
constexpr double effect_knob_width = 96, narrowest_effect = 520, narrowest_with_files = 620;
constexpr double gap = 12, tile_gap = 6;
constexpr double header_height = 56, keyboard_height = 40, status_height = 40;

std::vector<Control> controls_of(const PluginInfo& plugin) {
  std::vector<Control> controls;
  const auto ports = plugin.ports();
  for (std::uint32_t index = 0; index < ports.size(); ++index) {
    const Parameter* row = std::get_if<Parameter>(&ports[index]);
    if (row == nullptr) continue;
    const Shape shape = row->kind == Kind::toggle   ? Shape::toggle
                        : row->kind == Kind::choice ? Shape::choice
                                                    : knob_shape(plugin, row->group);
    controls.push_back({shape, *row, index});
    if (const auto asset = asset_chosen_by(row->param)) {
      for (const Shape button : {Shape::load_button, Shape::reload_button}) {
        controls.push_back({button, *row, index, *asset});
      }
    }
  }
  if (plugin.is_effect()) return controls;
  for (const Shape button : {Shape::previous_button, Shape::preset_button, Shape::next_button}) {
    controls.push_back({button, parameter(Param::volume), 0});
  }
  for (const Asset asset : {Asset::voicing, Asset::scale}) {
    const Parameter& row = parameter(asset == Asset::voicing ? Param::pickup : Param::tuning);
    for (const Shape button : {Shape::load_button, Shape::clear_button}) controls.push_back({button, row, 0, asset});
  }
  return controls;
}

void place_header_buttons(Layout& layout) {
  double left = layout.wordmark.right() + 30;
  for (Control& control : layout.controls) {
    if (!control.is_in_header()) continue;
    const double width = control.shape == Shape::preset_button ? 224 : control.shape == Shape::load_button ? 140 : 28;
    control.area = control.body = {left, 15, width, 28};
    left += width + (control.shape == Shape::next_button ? 28 : control.shape == Shape::clear_button ? 14 : 4);
  }
}

void add_tiles(Layout& layout, const ParameterValues& values, const Rect& row) {
  std::vector<Group> pedals = groups_in_signal_order(values);
  std::erase_if(pedals, [](Group group) { return !is_pedal(group); });
  const double pitch = (row.width + tile_gap) / static_cast<double>(pedals.size());
  double left = row.x;
  for (const Group group : pedals) {
    add_tile(layout, group,
             {std::round(left), row.y, std::round(left + pitch - tile_gap) - std::round(left), row.height});
    left += pitch;
  }
}

/// Returns where the cards end.
double arrange_instrument(Layout& layout, const ParameterValues& values, Group selected) {
  double top = header_height;
  const auto next_row = [&](Group group) {
    const Rect row{card_margin, top, instrument_width - 2 * card_margin, card_height(layout, group)};
    top = row.bottom() + gap;
    return row;
  };
  place_header_buttons(layout);
  add_card(layout, Group::piano, next_row(Group::piano));
  layout.keyboard = {2 * card_margin, top - gap, instrument_width - 4 * card_margin, keyboard_height};
  top += keyboard_height;
  Rect row = next_row(Group::voicing);
  add_card(layout, Group::voicing, {row.x, row.y, voicing_width, row.height});
  add_tiles(layout, values, {row.x + voicing_width + gap, row.y, row.width - voicing_width - gap, row.height});
  row = next_row(Group::output);
  add_card(layout, selected, {row.x, row.y, row.width - output_width - gap, row.height});
  add_card(layout, Group::output, {row.right() - output_width, row.y, output_width, row.height});
  add_card(layout, Group::player, next_row(Group::player));
  return top - gap;
}

double arrange_effect(Layout& layout, double width) {
  double top = header_height;
  for (const Group group : layout.plugin.units) {
    add_card(layout, group, {card_margin, top, width - 2 * card_margin, card_height(layout, group)});
    top = layout.cards.back().area.bottom() + gap;
  }
  return top - gap;
}

}  // namespace

Rect Control::reading_area() const {
  if (shape == Shape::knob) return {area.x + 2, body.bottom() + 16, area.width - 4, 16};
  const bool large = shape == Shape::piano_knob;
  const double left = body.right() + (large ? 14 : 5);
  return {left, body.centre().y, area.right() - left, large ? 26.0 : 17.0};
}

std::optional<Asset> asset_chosen_by(Param param) {
  const auto* found = std::ranges::find_if(all_assets, [&](Asset asset) { return asset_info(asset).chooser == param; });
  return found != all_assets.end() ? std::optional(*found) : std::nullopt;
}

std::string chooser_extensions(Asset asset) {
  std::string extensions(extensions_of(asset));
  if (asset == Asset::scale) extensions.append(" ").append(extensions_of(Asset::mapping));
  return extensions;
}

Layout::Layout(const PluginInfo& info) : plugin(info), controls(controls_of(info)) { arrange({}, Group::circuit); }

void Layout::arrange(const ParameterValues& values, Group selected) {
  cards.clear();
  for (Control& control : controls) control.area = control.body = {};
  const bool effect = plugin.is_effect();
  const auto knobs = static_cast<double>(std::ranges::count_if(controls, &Control::is_knob));
  const double width = effect ? std::max(knobs * effect_knob_width + 3 * card_margin,
                                         plugin.has_files() ? narrowest_with_files : narrowest_effect)
                              : instrument_width;
  wordmark = {card_margin + 6, 15, 153, 26};
  const double meter_width = effect ? 222 : 290;
  meter = {width - card_margin - meter_width, 17, meter_width, 24};
  const double bottom = effect ? arrange_effect(*this, width) : arrange_instrument(*this, values, selected);
  status = {card_margin + 6, bottom, width - 2 * card_margin - 12, status_height + (effect ? 8 : 0)};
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

std::optional<Group> Layout::tile_at(Point point) const {
  const auto found =
      std::ranges::find_if(cards, [&](const Card& card) { return card.is_tile && card.area.contains(point); });
  return found != cards.end() ? std::optional(found->group) : std::nullopt;
}

}  // namespace reedbar::lv2::window
