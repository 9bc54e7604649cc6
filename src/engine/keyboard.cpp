#include "engine/keyboard.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/midi.hpp"

namespace reedbar {
namespace {

constexpr int lowest_real_key = 33;
constexpr int highest_real_key = 96;

// At either end of `velocity_curve`, velocity is raised to this power or to its inverse.
constexpr float steepest_curve = 2.5F;

// With no room between its ends, a pedal is a switch.
float pedal_travel(float value, float start, float end) {
  return end > start ? std::clamp((value - start) / (end - start), 0.F, 1.F) : value > start ? 1.F : 0.F;
}

}  // namespace

bool Keyboard::playable(int key) const noexcept {
  const bool full_range = values_[Param::full_range] != 0;
  return key >= (full_range ? piano::lowest_key : lowest_real_key) &&
         key <= (full_range ? piano::highest_key : highest_real_key);
}

void Keyboard::note_on(int channel, int note, float velocity) noexcept {
  const int key = note + static_cast<int>(values_[Param::transpose]);
  Pressed& pressed = pressed_[channel][note];
  if (pressed.key != key) note_off(channel, note, midi::neutral_release_velocity);
  const auto sent = static_cast<float>(note);
  if (!playable(key) || sent < values_[Param::key_low] || sent > values_[Param::key_high]) return;
  if (!notes_.has_pitch(channel, key)) return;
  const int reed = notes_.start(channel, key);
  // The sostenuto pedal caught a key, and this spare may now stand in for another.
  if (reed >= piano::first_spare && caught_[reed] && fingers_[reed] == 0 && !reeds_.sounding(reed)) {
    caught_.reset(reed);
    reeds_.set_pedal_lift(reed, sustain_lift_);
  }
  if (pressed.reed != reed) {
    note_off(channel, note, midi::neutral_release_velocity);
    pressed = {static_cast<std::uint8_t>(key), static_cast<std::uint8_t>(reed)};
    if (fingers_[reed]++ == 0) ++keys_down_;
  }
  held_notes_[note] = true;
  ++strikes_;
  last_key_ = key;
  last_velocity_ = static_cast<int>(velocity);
  last_blow_ = std::min(1.F, velocity / values_[Param::velocity_max]);
  if (const float curve = values_[Param::velocity_curve]; curve != 0) {
    last_blow_ = std::pow(last_blow_, std::pow(steepest_curve, -curve));
  }
  // A key has one hammer. A soft blow would replace a hard one that has yet to move the reed.
  Blow& blow = blows_[reed];
  blow = {moment_, blow.moment == moment_ ? std::max(blow.strength, last_blow_) : last_blow_};
  reeds_.press(reed, blow.strength, soft_pedal_);
}

void Keyboard::note_off(int channel, int note, int release_velocity) noexcept {
  const int reed = std::exchange(pressed_[channel][note], {}).reed;
  if (reed == 0) return;
  held_notes_[note] = std::ranges::any_of(pressed_, [&](const auto& notes) { return notes[note].reed != 0; });
  if (--fingers_[reed] > 0) return;
  notes_.release(reed);
  --keys_down_;
  const int velocity = values_[Param::release_velocity] != 0 ? release_velocity : midi::neutral_release_velocity;
  reeds_.release(reed, static_cast<float>(velocity) / (2 * midi::neutral_release_velocity));
}

void Keyboard::lift_keys(int channel) noexcept {
  for (int note = 0; note < 128; ++note) note_off(channel, note, midi::neutral_release_velocity);
}

void Keyboard::set_sustain(int value) noexcept {
  sustain_value_ = value;
  update_dampers();
}

void Keyboard::set_sostenuto(bool down) noexcept {
  if (std::exchange(sostenuto_down_, down) == down) return;
  for (int reed = piano::lowest_key; reed < piano::reed_numbers; ++reed) caught_[reed] = down && fingers_[reed] > 0;
  update_dampers();
}

void Keyboard::set_soft_pedal(int value) noexcept {
  soft_pedal_ = pedal_travel(static_cast<float>(value), parameter(Param::pedal_min).default_value,
                             parameter(Param::pedal_max).default_value);
}

void Keyboard::lift_pedals() noexcept {
  soft_pedal_ = 0;
  set_sostenuto(false);
  set_sustain(-1);
}

void Keyboard::update_dampers() noexcept {
  const auto value = static_cast<float>(values_[Param::pedal_invert] != 0 ? 127 - sustain_value_ : sustain_value_);
  sustain_lift_ = sustain_value_ < 0 ? 0 : pedal_travel(value, values_[Param::pedal_min], values_[Param::pedal_max]);
  for (int reed = piano::lowest_key; reed < piano::reed_numbers; ++reed) {
    reeds_.set_pedal_lift(reed, caught_[reed] ? 1 : sustain_lift_);
  }
}

void Keyboard::forget_keys() noexcept {
  notes_.forget();
  pressed_ = {};
  blows_ = {};
  fingers_ = {};
  caught_.reset();
  held_notes_.reset();
  keys_down_ = 0;
  update_dampers();
}

}  // namespace reedbar
