// The preset bar. Hosts do not say which preset they have loaded, so its name is found from the values.

#include <algorithm>
#include <iterator>

#include "formats/preset.hpp"
#include "window/panel.hpp"

namespace reedbar::lv2::window {
namespace {

bool is_sound(const ParameterValues& sound, const ParameterValues& values) {
  return std::ranges::all_of(parameters(), [&](const Parameter& row) {
    return !row.in_presets() || same_setting(row, sound[row.param], values[row.param]);
  });
}

}  // namespace

std::optional<std::size_t> Panel::matching_preset() const {
  if (layout_.plugin.is_effect()) return std::nullopt;
  const auto presets = formats::factory_presets();
  const auto found =
      std::ranges::find_if(presets, [&](const formats::Preset& preset) { return is_sound(preset.values, values_); });
  return found != presets.end() ? std::optional<std::size_t>(found - presets.begin()) : std::nullopt;
}

void Panel::note_preset() {
  if (const auto found = matching_preset()) last_preset_ = found;
}

std::optional<std::size_t> Panel::preset() const {
  const auto found = matching_preset();
  return found ? found : last_preset_;
}

std::string Panel::preset_name() const {
  const auto number = preset();
  if (!number) return is_sound(ParameterValues(), values_) ? "Default sound" : "Your own sound";
  return formats::factory_presets()[*number].name + (matching_preset() ? "" : "  (edited)");
}

void Panel::choose_preset(std::size_t number) {
  const ParameterValues& sound = formats::factory_presets()[number].values;
  for (const Control& control : layout_.controls) {
    const float wanted = sound[control.row.param];
    if (control.is_button() || !control.row.in_presets() || wanted == values_[control.row.param]) continue;
    hold(control);
    move(wanted);
  }
  let_go();
}

void Panel::step_preset(int steps) {
  const auto count = std::ssize(formats::factory_presets());
  const auto now = preset();
  const auto from = now ? static_cast<std::ptrdiff_t>(*now) : steps > 0 ? -1 : 0;
  choose_preset(static_cast<std::size_t>(((from + steps) % count + count) % count));
}

}  // namespace reedbar::lv2::window
