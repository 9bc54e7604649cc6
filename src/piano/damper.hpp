#pragma once

#include <algorithm>
#include <cmath>

namespace reedbar::piano {

/// One register's felt.
struct DamperDesign {
  float loss_per_s = 0;  // Of the first mode at full pressure.
  float settling_s = 1;  // From first touch to full pressure.
};

/// The top reeds die so quickly that they have no dampers. The figures are estimates, not measurements: middle C falls
/// by 60 dB in an eighth of a second, and a lighter reed stops sooner, twice as fast every two octaves.
inline DamperDesign damper_design(int key) noexcept {
  constexpr float middle_c_loss_per_s = 55;
  if (key >= 92) return {};
  const float loss_per_s = middle_c_loss_per_s * std::max(std::exp2(static_cast<float>(key - 60) / 24), 0.5F);
  return {loss_per_s, key < 48 ? 0.050F : key < 72 ? 0.025F : 0.008F};
}

/// Felt that touches the reed, presses harder, and then rests on it. It adds loss and never gates, so a note darkens
/// as it dies. For the audio thread.
class Damper {
 public:
  void hold_up() noexcept {
    key_down_ = true;
    pressure_ = 0;
  }

  /// The felt settles three times more slowly or quickly at the extremes of release velocity.
  void let_go(float release_velocity) noexcept {
    key_down_ = false;
    haste_ = release_velocity == 0.5F ? 1 : std::exp2(3.2F * (release_velocity - 0.5F));
  }

  /// Felt stiffens as it is squeezed, which leaves most of a pedal's travel for half-pedalling.
  void set_pedal_lift(float lift) noexcept { pedal_pressure_ = (1 - lift) * (1 - lift) * (1 - lift); }

  bool key_down() const noexcept { return key_down_; }
  bool moving() const noexcept { return pressure_ != target(); }
  bool touching() const noexcept { return pressure_ > 0; }
  float haste() const noexcept { return haste_; }

  void move(const DamperDesign& design, float seconds) noexcept {
    pressure_ = std::min(target(), pressure_ + haste_ * seconds / design.settling_s);
  }

  /// Felt takes each mode three times faster than the one below.
  float loss_per_s(const DamperDesign& design, int mode) const noexcept {
    if (pressure_ == 0) return 0;
    float loss = design.loss_per_s;
    while (mode-- > 0) loss *= 3;
    return pressure_ * std::min(loss, 2000.0F);
  }

 private:
  float target() const noexcept { return key_down_ ? 0 : pedal_pressure_; }

  bool key_down_ = false;
  float pedal_pressure_ = 1;
  float pressure_ = 1;
  float haste_ = 1;
};

}  // namespace reedbar::piano
