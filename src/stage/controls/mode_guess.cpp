#include "stage/controls/mode_guess.hpp"

#include <cstdlib>

namespace reedbar::stage {
namespace {

using namespace std::chrono_literals;

// A foot rests longer on the press that teaches than on one in play, where a latching switch may be pressed twice.
constexpr auto longest_teaching_press = 600ms;
constexpr auto longest_later_press = 350ms;

constexpr int fastest_encoder_steps = 15;
constexpr int smallest_switch_jump = 32;
constexpr int clues_to_be_sure = 3;

// The kind of encoder that could have sent the value, or `absolute` if none could.
ControlMode encoder_sending(int value) {
  if (value == 0 || value == 64) return ControlMode::absolute;
  if (std::abs(value - 64) <= fastest_encoder_steps) return ControlMode::relative_64;
  const bool is_near_0 = value <= fastest_encoder_steps || value >= 128 - fastest_encoder_steps;
  return is_near_0 ? ControlMode::relative_0 : ControlMode::absolute;
}

}  // namespace

ModeGuess::ModeGuess(Among among, int first_value, Clock::time_point now)
    : among_(among), last_value_(first_value), last_time_(now) {
  if (among == Among::switches) {
    mode_ = first_value >= 64 ? ControlMode::toggle : ControlMode::latching;
  } else {
    settled_ = encoder_sending(first_value) == ControlMode::absolute;
  }
}

void ModeGuess::hear(int value, Clock::time_point now) {
  if (settled_) return;
  among_ == Among::switches ? hear_switch(value, now - last_time_) : hear_knob(value);
  last_value_ = value;
  last_time_ = now;
}

// A momentary switch comes back by itself, one that sends only 127 repeats it, and a latching one does neither.
void ModeGuess::hear_switch(int value, Clock::duration gap) {
  if (value == last_value_) {
    if (value >= 64) settle(ControlMode::toggle);
    return;
  }
  if (std::abs(value - last_value_) < smallest_switch_jump) return settle(ControlMode::absolute);
  const bool came_back = clues_ == 0 ? gap < longest_teaching_press : value < 64 && gap < longest_later_press;
  if (came_back) return settle(ControlMode::toggle);
  mode_ = ControlMode::latching;
  settled_ = ++clues_ == clues_to_be_sure;
}

// A knob sends only changes, and passes through what lies between. An encoder repeats itself, and jumps as it turns
// back.
void ModeGuess::hear_knob(int value) {
  const ControlMode encoder = encoder_sending(value);
  if (encoder != encoder_sending(last_value_)) return settle(ControlMode::absolute);
  if (encoder == ControlMode::relative_0 && (value < 64) != (last_value_ < 64)) return settle(encoder);
  const bool turned_back = value + last_value_ == 128 && std::abs(value - 64) == 1;
  if (value != last_value_ && !turned_back) return;
  mode_ = encoder;
  settled_ = ++clues_ == clues_to_be_sure;
}

void ModeGuess::settle(ControlMode mode) {
  mode_ = mode;
  settled_ = true;
}

}  // namespace reedbar::stage
