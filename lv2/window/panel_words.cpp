// What the panel calls each control and its value.

#include <algorithm>

#include "patch/asset_file.hpp"
#include "text/file_name.hpp"
#include "window/panel.hpp"
#include "window/readings.hpp"

namespace reedbar::lv2::window {
namespace {

/// The file that the group's unit can play.
std::optional<Asset> asset_of(Group group) {
  const auto power = group_info(group).power;
  return power ? asset_chosen_by(*power) : std::nullopt;
}

/// Its place among its slot's knobs, or nothing for any other parameter.
std::optional<std::size_t> slot_knob_index(Param param) {
  for (const SlotParams& slot : slots) {
    if (const auto* found = std::ranges::find(slot.knobs, param); found != slot.knobs.end()) {
      return found - slot.knobs.begin();
    }
  }
  return std::nullopt;
}

}  // namespace

const std::string& Panel::last_file(Asset asset) const {
  return fault_ && fault_->asset == asset && !fault_->path.empty() ? fault_->path : files_[asset].path;
}

std::string Panel::library_path(Asset slot) const {
  const std::string& path = files_[slot].path;
  return values_[slot_of(slot)->circuit] == file_choice && path.starts_with(patch::library_prefix) ? path : "";
}

const circuit::Knob* Panel::circuit_knob(const Control& control) const {
  const auto index = slot_knob_index(control.row.param);
  const auto asset = asset_of(control.row.group);
  if (!index || !asset) return nullptr;
  const float choice = values_[slot_of(*asset)->circuit];
  const auto& knobs = (choice == file_choice ? files_[*asset].info : built_in_[static_cast<std::size_t>(choice)]).knobs;
  return *index < knobs.size() ? &knobs[*index] : nullptr;
}

bool Panel::is_unused(const Control& control) const {
  if (control.is_in_preset_bar()) return false;
  if (control.is_button()) return control.shape != Shape::load_button && last_file(control.asset).empty();
  const auto power = group_info(control.row.group).power;
  return slot_knob_index(control.row.param) && power && values_[*power] != 0 && circuit_knob(control) == nullptr;
}

bool Panel::is_switch(const Control& control) const {
  const circuit::Knob* knob = circuit_knob(control);
  return control.shape == Shape::toggle || (knob != nullptr && knob->is_switch);
}

float Panel::default_of(const Control& control) const {
  const circuit::Knob* knob = circuit_knob(control);
  return knob != nullptr ? static_cast<float>(knob->position) : control.row.default_value;
}

std::string Panel::label(const Control& control) const {
  if (control.shape == Shape::clear_button) return "×";
  if (control.is_in_preset_bar()) return control.shape == Shape::preset_button ? preset_name() : "";
  if (control.is_in_header()) {
    const File& file = files_[control.asset];
    if (file.path.empty()) return control.asset == Asset::scale ? "Load scale…" : "Load voicing…";
    return text::file_name(file.path) + (file.info.title.empty() ? "" : " + .kbm");
  }
  if (control.is_button()) return control.shape == Shape::load_button ? "Load…" : "Reload";
  const circuit::Knob* knob = circuit_knob(control);
  return knob != nullptr ? knob->name : std::string(control.row.label);
}

std::string Panel::reading(const Control& control) const {
  const float value = values_[control.row.param];
  if (is_switch(control)) return value >= 0.5F ? "on" : "off";
  const auto asset = asset_chosen_by(control.row.param);
  if (asset && slot_of(*asset) != nullptr && !library_path(*asset).empty()) return files_[*asset].info.title;
  if (control.shape == Shape::choice) return control.row.display(value);
  return is_unused(control) ? "–" : number_with_unit(control.row, value);
}

std::string Panel::file_note(Group group) const {
  const auto asset = asset_of(group);
  const auto power = group_info(group).power;
  if (!asset || !power || values_[*power] != file_choice) return "";
  const File& file = files_[*asset];
  if (file.path.empty()) {
    return "No file yet: choose a " + std::string(asset_info(*asset).extension) + " file with Load…";
  }
  if (!file.info.warnings.empty()) return file.info.warnings.front();
  if (file.path.starts_with(patch::library_prefix)) return file.info.title + "  ·  from the library";
  const std::string name = text::file_name(file.path);
  return file.info.title.empty() || file.info.title == name ? name : file.info.title + "  ·  " + name;
}

}  // namespace reedbar::lv2::window
