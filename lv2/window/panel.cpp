#include "window/panel.hpp"

#include <algorithm>
#include <cmath>

#include "effects/slot/circuit_slot.hpp"
#include "text/file_name.hpp"
#include "text/numbers.hpp"

namespace reedbar::lv2::window {
namespace {

/// The file that the group's unit can play.
std::optional<Asset> asset_of(Group group) {
  for (const Asset asset : all_assets) {
    if (const auto chooser = asset_info(asset).chooser; chooser && parameter(*chooser).group == group) return asset;
  }
  return std::nullopt;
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

std::string number_with_unit(const Parameter& row, float value) {
  const bool fraction = row.kind == Kind::continuous && row.unit == Measure::none;
  std::string shown = fraction && row.maximum == 1 ? text::fixed(100 * value, 0) + " %" : row.display(value);
  if (fraction && row.taper == Taper::logarithmic) shown += " ×";
  if (shown.starts_with('-')) return shown.replace(0, 1, "−");
  return row.minimum < 0 && shown.find_first_of("123456789") != std::string::npos ? '+' + shown : shown;
}

}  // namespace

Panel::Panel(const PluginInfo& plugin, LV2_URID_Map& map, Host& host)
    : control_port_(plugin.index(Port::control)),
      peak_port_(plugin.index(Port::peak)),
      layout_(plugin),
      protocol_(map),
      host_(host),
      selected_(plugin.has(Group::circuit) ? Group::circuit : plugin.units.back()),
      damage_(layout_.bounds),
      built_in_(parameter(Param::circuit).choices.size()) {
  for (const Control& control : layout_.controls) values_.set(control.row.param, control.row.default_value);
  for (std::size_t i = effects::user_circuit + 1; plugin.has(Group::circuit) && i < built_in_.size(); ++i) {
    built_in_[i] = effects::describe_circuit(effects::built_in_netlist(static_cast<int>(i)), "");
  }
  if (control_port_) host_.send(*control_port_, protocol_.get());
}

void Panel::receive(std::uint32_t port, float value) {
  if (port == peak_port_) {
    const float level_db = value > meter_floor_db ? std::min(value, meter_ceiling_db) : meter_floor_db;
    if (std::exchange(peak_db_, level_db) != level_db) damage(layout_.meter);
  }
  for (const Control& control : layout_.controls) {
    if (control.port == port && !control.is_button() && &control != held_) store(control, value);
  }
}

void Panel::receive(const LV2_Atom& message) {
  if (const auto loaded = protocol_.read_set_path(message)) {
    File& file = files_[loaded->asset];
    file.path_is_new = file.path_is_new || file.path != loaded->path;
    file.path = loaded->path;
  } else if (const auto report = protocol_.read_report(message)) {
    take_report(*report);
  } else if (auto fault = protocol_.read_fault(message)) {
    fault_ = std::move(fault);
  } else {
    return;
  }
  damage(layout_.bounds);
}

// A plugin may not write its own ports, so it is the window that switches the unit to a file that was just loaded.
// The same file loaded again keeps its knobs where the player has them.
void Panel::take_report(const FileReport& report) {
  File& file = files_[report.asset];
  file.info = report.info;
  if (fault_ && fault_->asset == report.asset) fault_.reset();
  const bool just_loaded = file.loads && file.loads != report.files_loaded && !file.path.empty();
  const bool new_file = std::exchange(file.path_is_new, false);
  file.loads = report.files_loaded;
  const auto param = asset_info(report.asset).chooser;
  const Control* chooser = param ? layout_.control_of(*param) : nullptr;
  if (!just_loaded || chooser == nullptr) return;
  if (values_[chooser->row.param] != file_choice) {
    set(*chooser, file_choice);
  } else if (new_file) {
    start_circuit_knobs(chooser->row.group);
  }
}

void Panel::store(const Control& control, float value) {
  const float before = values_[control.row.param];
  values_.set(control.row.param, value);
  if (values_[control.row.param] == before) return;
  const GroupInfo& group = group_info(control.row.group);
  const bool moves_a_slot = std::ranges::count(slots, control.row.param, &SlotParams::place) != 0;
  if (moves_a_slot) layout_.arrange(values_, selected_);
  const bool switches = group.power == control.row.param || group.footswitch == control.row.param;
  if (moves_a_slot || switches || !control.area.is_empty()) {
    damage(moves_a_slot || switches ? layout_.bounds : control.area);
  }
}

// Cairo shades a curve a little differently where a clip cuts it, which would show on the chosen cards' bright edges.
Rect Panel::take_damage() {
  Rect area = std::exchange(damage_, {});
  for (int pass = 0; pass < 2; ++pass) {  // Taking in its card may reach its tile, or the other way round.
    for (const Card& card : layout_.cards) {
      if (card.group == selected_ && card.area.overlaps(area)) area = area.joined(card.area.inset(-2));
    }
  }
  return area;
}

void Panel::hold(const Control& control) {
  let_go();
  held_ = &control;
  host_.touch(control.port, true);
}

void Panel::move(float value) {
  if (held_ == nullptr || held_->row.clamped(value) == values_[held_->row.param]) return;
  store(*held_, value);
  host_.write(held_->port, values_[held_->row.param]);
}

void Panel::let_go() {
  if (held_ != nullptr) host_.touch(std::exchange(held_, nullptr)->port, false);
}

void Panel::set(const Control& control, float value) {
  const Param param = control.row.param;
  const float before = values_[param];
  hold(control);
  move(value);
  let_go();
  if (values_[param] != before && group_info(control.row.group).power == param) start_circuit_knobs(control.row.group);
}

void Panel::start_circuit_knobs(Group slot) {
  for (const Control& control : layout_.controls) {
    if (control.row.group == slot && circuit_knob(control) != nullptr) set(control, default_of(control));
  }
}

void Panel::load(Asset asset, const std::string& path) {
  if (control_port_) host_.send(*control_port_, protocol_.set_path(path, asset));
}

void Panel::select(Group pedal) {
  if (!is_pedal(pedal) || std::exchange(selected_, pedal) == pedal) return;
  layout_.arrange(values_, selected_);
  damage(layout_.bounds);
}

void Panel::dismiss_fault() {
  fault_.reset();
  damage(layout_.bounds);
}

const std::string& Panel::last_file(Asset asset) const {
  return fault_ && fault_->asset == asset && !fault_->path.empty() ? fault_->path : files_[asset].path;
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
  if (control.is_in_header()) {
    const std::string& path = files_[control.asset].path;
    return !path.empty() ? text::file_name(path) : control.asset == Asset::scale ? "Load scale…" : "Load voicing…";
  }
  if (control.is_button()) return control.shape == Shape::load_button ? "Load…" : "Reload";
  const circuit::Knob* knob = circuit_knob(control);
  return knob != nullptr ? knob->name : std::string(control.row.label);
}

std::string Panel::reading(const Control& control) const {
  const float value = values_[control.row.param];
  if (is_switch(control)) return value >= 0.5F ? "on" : "off";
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
  const std::string name = text::file_name(file.path);
  return file.info.title.empty() || file.info.title == name ? name : file.info.title + "  ·  " + name;
}

}  // namespace reedbar::lv2::window
