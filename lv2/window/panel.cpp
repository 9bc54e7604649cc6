#include "window/panel.hpp"

#include <algorithm>

#include "effects/slot/circuit_slot.hpp"
#include "engine/midi.hpp"

namespace reedbar::lv2::window {

Panel::Panel(const PluginInfo& plugin, LV2_URID_Map& map, Host& host)
    : control_port_(plugin.index(Port::control)),
      peak_port_(plugin.index(Port::peak)),
      layout_(plugin),
      protocol_(map),
      packets_(map),
      host_(host),
      selected_(plugin.has(Group::circuit) ? Group::circuit : plugin.units.back()),
      damage_(layout_.bounds),
      built_in_(parameter(Param::circuit).choices.size()) {
  for (const Control& control : layout_.controls) values_.set(control.row.param, control.row.default_value);
  for (std::size_t i = effects::user_circuit + 1; plugin.has(Group::circuit) && i < built_in_.size(); ++i) {
    built_in_[i] = effects::describe_circuit(effects::built_in_netlist(static_cast<int>(i)), "");
  }
  send(protocol_.get());
}

void Panel::receive(std::uint32_t port, float value) {
  if (port == peak_port_) {
    const float level_db = value > meter_floor_db ? std::min(value, meter_ceiling_db) : meter_floor_db;
    if (std::exchange(peak_db_, level_db) != level_db) damage(layout_.meter);
  }
  for (const Control& control : layout_.controls) {
    if (control.port != port || control.is_button() || &control == held_) continue;
    if (!overridden_[static_cast<std::size_t>(control.row.param)]) store(control, value);
  }
}

void Panel::receive(const LV2_Atom& message) {
  if (const auto keys = packets_.keys.read(message)) {
    keys_ = *keys;
    return damage(layout_.keyboard);
  }
  if (const auto heard = packets_.heard.read(message)) return take_heard(*heard);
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

void Panel::take_heard(const HeardValues& heard) {
  overridden_ = heard.overridden;
  for (const Control& control : layout_.controls) {
    if (control.is_button() || !control.row.in_presets()) continue;
    if (&control == held_) {
      heard_while_held_ = heard.values[control.row.param];
    } else {
      store(control, heard.values[control.row.param]);
    }
  }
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
  if (const Control* model = layout_.control_of(Param::model); model && just_loaded && report.asset == Asset::voicing) {
    set(*model, model_file);
  }
  const auto param = asset_info(report.asset).chooser;
  const Control* chooser = param ? layout_.control_of(*param) : nullptr;
  if (!just_loaded || chooser == nullptr) return;
  if (values_[chooser->row.param] != file_choice) {
    set(*chooser, file_choice);
  } else if (new_file) {
    start_circuit_knobs(chooser->row.group);
  }
  const auto footswitch = group_info(chooser->row.group).footswitch;
  if (footswitch && values_[*footswitch] == 0) set(*layout_.control_of(*footswitch), 1);
}

void Panel::store(const Control& control, float value) {
  const float before = values_[control.row.param];
  values_.set(control.row.param, value);
  if (values_[control.row.param] == before) return;
  note_preset();
  if (control.row.param == Param::key_low || control.row.param == Param::key_high) damage(layout_.keyboard);
  for (const Control& button : layout_.controls) {
    if (button.shape == Shape::preset_button && control.row.in_presets()) damage(button.area);
  }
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
  note_preset();
  held_ = &control;
  host_.touch(control.port, true);
}

void Panel::move(float value) {
  if (held_ == nullptr || held_->row.clamped(value) == values_[held_->row.param]) return;
  store(*held_, value);
  heard_while_held_.reset();
  const Param param = held_->row.param;
  host_.write(held_->port, values_[param]);
  if (const auto index = static_cast<std::uint32_t>(param); overridden_[index]) {
    send(packets_.hand.write({index, values_[param]}));
    overridden_.reset(index);
  }
}

void Panel::let_go() {
  if (held_ == nullptr) return;
  if (const auto heard = std::exchange(heard_while_held_, std::nullopt)) store(*held_, *heard);
  host_.touch(std::exchange(held_, nullptr)->port, false);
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

void Panel::load(Asset asset, const std::string& path) { send(protocol_.set_path(path, asset)); }

void Panel::select(Group pedal) {
  if (!is_pedal(pedal) || std::exchange(selected_, pedal) == pedal) return;
  layout_.arrange(values_, selected_);
  damage(layout_.bounds);
}

void Panel::dismiss_fault() {
  fault_.reset();
  damage(layout_.bounds);
}

void Panel::strike(int key, std::uint8_t velocity) {
  lift_key();
  struck_ = {key, static_cast<std::uint8_t>(std::max(values_[Param::midi_channel] - 1, 0.F))};
  send_midi(midi::note_on | struck_->channel, key, velocity);
}

void Panel::lift_key() {
  if (const auto last = std::exchange(struck_, std::nullopt)) {
    send_midi(midi::note_off | last->channel, last->key, midi::neutral_release_velocity);
  }
}

void Panel::send_midi(std::uint8_t status, int key, std::uint8_t velocity) {
  send(packets_.sound_check.write({{status, static_cast<std::uint8_t>(key), velocity}}));
  damage(layout_.keyboard);
}

void Panel::send(std::span<const std::uint8_t> atom) {
  if (control_port_) host_.send(*control_port_, {atom.begin(), atom.end()});
}

}  // namespace reedbar::lv2::window
