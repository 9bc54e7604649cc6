#include "stage/controls/binding.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/midi.hpp"
#include "stage/commands/request.hpp"

namespace reedbar::stage {
namespace {

constexpr int lowest_pressed_value = 64;
constexpr float near_position = 2.F / midi::max_data;  // Two steps of a CC: too little to hear as a jump.
constexpr int max_steps_at_once = 8;                   // 3.3 dB of `level`, however hard an encoder is spun.

Message fader_command(const Parameter& row, float position) {
  return message_at(std::string("/fader/").append(row.id), {position});
}

Message value_command(const Parameter& row, float value) {
  return message_at(std::string("/param/").append(row.id), {value});
}

}  // namespace

Binding::Binding(const std::string& target, const ControlMove& first, Clock::time_point now)
    : mapping_{target, first.channel, first.number, first.kind, usual_mode(first.kind)},
      origin_(Origin::learnt),
      last_value_(first.value) {
  const bool is_switch = first.kind == ControlKind::note || is_two_way(target);
  if (first.kind == ControlKind::program || first.kind == ControlKind::cc14 || first.steps != 0) return;
  if (is_switch || first.kind == ControlKind::cc) {
    guess_.emplace(is_switch ? ModeGuess::Among::switches : ModeGuess::Among::knobs, first.value, now);
    mapping_.mode = guess_->mode();
  }
  if (is_switch) return;
  knob_of(first).last = first.position();
  moves_to_find_a_pair_ = midi::max_data + 1;  // The low half may run through all of its values first.
}

bool Binding::hears(const ControlMove& move) const {
  return move.kind == mapping_.kind && move.number == mapping_.number &&
         (mapping_.channel == 0 || mapping_.channel == move.channel);
}

bool Binding::is_half_of(const ControlMove& move) const {
  return moves_to_find_a_pair_ > 0 && mapping_.kind == ControlKind::cc && move.kind == ControlKind::cc14 &&
         move.likely && share_a_control(mapping_, {"", move.channel, move.number, move.kind});
}

std::optional<Message> Binding::follow(const ControlMove& move, const ParameterValues& values, Clock::time_point now) {
  has_hold_ = false;
  moves_to_find_a_pair_ = std::max(0, moves_to_find_a_pair_ - 1);
  if (move.steps != 0) return nudge(move.steps, values);
  if (guess_ && move.fine < 0) {
    guess_->hear(move.value, now);
    mapping_.mode = guess_->mode();
  }
  const Parameter* row = find_parameter(mapping_.target);
  if (mapping_.mode == ControlMode::absolute && row != nullptr) {
    return turn(*row, move, row->to_fader(values[row->param]));
  }
  if (move.fine >= 0) return std::nullopt;
  if (mapping_.mode == ControlMode::relative_64) return nudge(move.value - 64, values);
  if (mapping_.mode == ControlMode::relative_0) return nudge(move.value < 64 ? move.value : move.value - 128, values);

  const std::optional<int> before = std::exchange(last_value_, move.value);
  const bool is_down = move.value >= lowest_pressed_value;
  const bool changed = !before || is_down != (*before >= lowest_pressed_value);
  // Some footswitches never say that they have been let go, and send the same value at each press.
  const bool fires = mapping_.mode == ControlMode::latching ? changed : is_down && (changed || before == move.value);
  return fires ? std::optional(press(values)) : std::nullopt;
}

void Binding::left_at(const ControlMove& move, const ParameterValues& values) {
  const Parameter* row = find_parameter(mapping_.target);
  if (row != nullptr && has_hold_) knob_of(move).left_at = row->to_fader(values[row->param]);
}

void Binding::let_go() { knobs_.clear(); }

// A knob takes hold only once it has come to where the parameter is, so that nothing jumps.
std::optional<Message> Binding::turn(const Parameter& row, const ControlMove& move, float held) {
  const float knob = move.position();
  const Knob known = std::exchange(knob_of(move), {knob, std::nullopt});
  const float before = known.last.value_or(knob);
  const bool meets =
      known.left_at == held || std::abs(knob - held) <= near_position || (before - held) * (knob - held) <= 0;
  // A switch has no way between its ends on which to meet the knob, and a volume fader must always turn down.
  const bool turns_down = row.param == Param::master && knob < held && !is_unsure();
  has_hold_ = meets || turns_down || row.kind == Kind::toggle;
  return has_hold_ ? std::optional(fader_command(row, knob)) : std::nullopt;
}

std::optional<Message> Binding::nudge(int steps, const ParameterValues& values) const {
  const Parameter* row = find_parameter(mapping_.target);
  if (row == nullptr) return steps > 0 ? std::optional(press(values)) : std::nullopt;
  if (steps == 0) return std::nullopt;
  const bool is_continuous = row->kind == Kind::continuous;
  const int most = is_continuous && !is_unsure() ? max_steps_at_once : 1;
  const auto distance = static_cast<float>(std::clamp(steps, -most, most));
  return is_continuous ? fader_command(*row, row->to_fader(values[row->param]) + distance / midi::max_data)
                       : value_command(*row, values[row->param] + distance);
}

Message Binding::press(const ParameterValues& values) const {
  const Parameter* row = find_parameter(mapping_.target);
  if (row == nullptr) return message_at(action_leaf(mapping_.target));
  return value_command(*row, values[row->param] < row->maximum ? values[row->param] + 1 : row->minimum);
}

}  // namespace reedbar::stage
