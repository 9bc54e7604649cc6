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
         key <= (full_range ? piano::highest_key : highest_real_key) && !unmapped_[key];
}

void Keyboard::note_on(int channel, int note, float velocity) noexcept {
  const int key = note + static_cast<int>(values_[Param::transpose]);
  if (key_of_note_[channel][note] != key) note_off(channel, note, midi::neutral_release_velocity);
  const auto sent = static_cast<float>(note);
  if (!playable(key) || sent < values_[Param::key_low] || sent > values_[Param::key_high]) return;
  held_notes_[note] = true;
  if (std::exchange(key_of_note_[channel][note], static_cast<std::uint8_t>(key)) == 0 && fingers_[key]++ == 0) {
    ++keys_down_;
  }
  ++strikes_;
  last_velocity_ = static_cast<int>(velocity);
  last_blow_ = std::min(1.F, velocity / values_[Param::velocity_max]);
  if (const float curve = values_[Param::velocity_curve]; curve != 0) {
    last_blow_ = std::pow(last_blow_, std::pow(steepest_curve, -curve));
  }
  reeds_.press(key, last_blow_, soft_pedal_);
}

void Keyboard::note_off(int channel, int note, int release_velocity) noexcept {
  const int key = std::exchange(key_of_note_[channel][note], 0);
  if (key == 0) return;
  held_notes_[note] = std::ranges::any_of(key_of_note_, [&](const auto& keys) { return keys[note] != 0; });
  if (--fingers_[key] > 0) return;
  --keys_down_;
  const int velocity = values_[Param::release_velocity] != 0 ? release_velocity : midi::neutral_release_velocity;
  reeds_.release(key, static_cast<float>(velocity) / (2 * midi::neutral_release_velocity));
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
  for (int key = piano::lowest_key; key <= piano::highest_key; ++key) caught_[key] = down && fingers_[key] > 0;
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
  for (int key = piano::lowest_key; key <= piano::highest_key; ++key) {
    reeds_.set_pedal_lift(key, caught_[key] ? 1 : sustain_lift_);
  }
}

void Keyboard::forget_keys() noexcept {
  key_of_note_ = {};
  fingers_ = {};
  caught_.reset();
  held_notes_.reset();
  keys_down_ = 0;
  update_dampers();
}

void Keyboard::set_tuning(const Tuning& tuning) noexcept {
  for (int key = piano::lowest_key; key <= piano::highest_key; ++key) {
    const bool mapped = tuning.hz[key] > 0;
    unmapped_[key] = !mapped;
    if (mapped) reeds_.set_pitch(key, tuning.hz[key]);
  }
}

}  // namespace reedbar
