#include "window/panel.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "text/numbers.hpp"

namespace reedbar::lv2::window {
namespace {

/// Its place among the slot's knobs, or nothing for any other parameter.
std::optional<std::size_t> slot_knob_index(Param param) {
  const auto* found = std::ranges::find(slot_knobs, param);
  return found != slot_knobs.end() ? std::optional<std::size_t>(found - slot_knobs.begin()) : std::nullopt;
}

std::string number_with_unit(const Parameter& row, float value) {
  const bool fraction = row.kind == Kind::continuous && row.unit == Unit::none;
  std::string shown = fraction && row.maximum == 1 ? text::fixed(100 * value, 0) + " %" : row.display(value);
  if (fraction && row.taper == Taper::logarithmic) shown += " ×";
  if (shown.starts_with('-')) return shown.replace(0, 1, "−");
  return row.minimum < 0 && shown.find_first_of("123456789") != std::string::npos ? '+' + shown : shown;
}

}  // namespace

Panel::Panel(const PluginInfo& plugin, LV2_URID_Map& map, Host& host)
    : plugin_(plugin), layout_(plugin), protocol_(map), host_(host), damage_(layout_.bounds) {
  for (const Control& control : layout_.controls) values_.set(control.row.param, control.row.default_value);
  circuits_.resize(parameter(Param::circuit).choices.size());
  const auto control_port = plugin.index(Port::control);
  if (!control_port) return;
  for (std::size_t i = effects::user_circuit + 1; i < circuits_.size(); ++i) {
    circuits_[i] = effects::describe_circuit(effects::built_in_netlist(static_cast<int>(i)), "");
  }
  host_.send(*control_port, protocol_.get());
}

void Panel::receive(std::uint32_t port, float value) {
  if (port == plugin_.index(Port::peak)) {
    const float level_db = value > meter_floor_db ? std::min(value, meter_ceiling_db) : meter_floor_db;
    if (std::exchange(peak_db_, level_db) != level_db) damage(layout_.meter);
  }
  for (const Control& control : layout_.controls) {
    if (control.port == port && !control.is_button() && &control != held_) store(control, value);
  }
}

void Panel::receive(const LV2_Atom& message) {
  if (const auto path = protocol_.read_set_path(message)) {
    path_is_new_ = path_is_new_ || path_ != *path;
    path_ = *path;
  } else if (const auto report = protocol_.read_report(message)) {
    take_report(*report);
  } else if (auto fault = protocol_.read_fault(message)) {
    fault_ = std::move(fault);
  } else {
    return;
  }
  damage(layout_.bounds);
}

// A plugin may not write its own ports, so it is the window that switches the slot to a file that was just loaded.
// The same file loaded again keeps its knobs where the player has them.
void Panel::take_report(const CircuitReport& report) {
  circuits_[effects::user_circuit] = report.info;
  fault_.reset();
  const bool just_loaded = files_loaded_ && files_loaded_ != report.files_loaded && !path_.empty();
  const bool new_file = std::exchange(path_is_new_, false);
  files_loaded_ = report.files_loaded;
  const Control* chooser = layout_.control_of(Param::circuit);
  if (!just_loaded || chooser == nullptr) return;
  if (values_[Param::circuit] != effects::user_circuit) {
    set(*chooser, effects::user_circuit);
  } else if (new_file) {
    start_circuit_knobs();
  }
}

void Panel::store(const Control& control, float value) {
  const float before = values_[control.row.param];
  values_.set(control.row.param, value);
  if (values_[control.row.param] == before) return;
  damage(group_info(control.row.group).power == control.row.param ? layout_.bounds : control.area);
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
  const float circuit_before = values_[Param::circuit];
  hold(control);
  move(value);
  let_go();
  if (values_[Param::circuit] != circuit_before) start_circuit_knobs();
}

void Panel::start_circuit_knobs() {
  for (const Control& control : layout_.controls) {
    if (circuit_knob(control) != nullptr) set(control, default_of(control));
  }
}

void Panel::load(const std::string& path) {
  if (const auto port = plugin_.index(Port::control)) host_.send(*port, protocol_.set_path(path));
}

void Panel::dismiss_fault() {
  fault_.reset();
  damage(layout_.bounds);
}

bool Panel::is_on(Group group) const {
  const auto power = group_info(group).power;
  return !power || values_[*power] != 0;
}

const effects::CircuitInfo& Panel::circuit() const {
  return circuits_[static_cast<std::size_t>(values_[Param::circuit])];
}

const circuit::Knob* Panel::circuit_knob(const Control& control) const {
  const auto index = slot_knob_index(control.row.param);
  return index && *index < circuit().knobs.size() ? &circuit().knobs[*index] : nullptr;
}

bool Panel::is_unused(const Control& control) const {
  if (control.shape == Shape::reload_button) return last_file().empty();
  return slot_knob_index(control.row.param) && is_on(Group::circuit) && circuit_knob(control) == nullptr;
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

std::string Panel::circuit_note() const {
  if (values_[Param::circuit] != effects::user_circuit) return "";
  if (path_.empty()) return "No circuit file yet: choose a .ped netlist with Load…";
  if (!circuit().warnings.empty()) return circuit().warnings.front();
  const std::string name = std::filesystem::path(path_).filename();
  return circuit().title.empty() || circuit().title == name ? name : circuit().title + "  ·  " + name;
}

}  // namespace reedbar::lv2::window
