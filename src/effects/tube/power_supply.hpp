#pragma once

#include <algorithm>

#include "effects/tube/triode_stage.hpp"

namespace reedbar::effects::tube {

/// A rectifier's resistance and its reservoir capacitor: dV/dt = (V₀ − V)/RC − I/C. The rail droops under load and
/// recovers after it. A further RC filter feeds the second tube. Audio thread.
class PowerSupply {
 public:
  explicit PowerSupply(double sample_rate) noexcept
      : reservoir_share_(1 / (reservoir_seconds * sample_rate)), filter_share_(1 / (filter_seconds * sample_rate)) {}

  void reset() noexcept { droop_volts_ = filtered_droop_volts_ = 0; }

  /// From 0, a stiff supply, to 1. The taper is finer at the subtle end, and the time constant stays the same.
  void set_sag(double sag) noexcept { source_ohms_ = sag * (0.25 + 0.75 * sag) * most_source_ohms; }

  /// Draws this much more than the idle current for one sample.
  void step(double extra_amperes) noexcept {
    const double settles_at = std::min(source_ohms_ * extra_amperes, deepest_droop_volts);
    droop_volts_ += reservoir_share_ * (settles_at - droop_volts_);
    filtered_droop_volts_ += filter_share_ * (droop_volts_ - filtered_droop_volts_);
  }

  double rail_volts() const noexcept { return supply_volts - droop_volts_; }
  double filtered_volts() const noexcept { return supply_volts - filtered_droop_volts_; }

 private:
  static constexpr double most_source_ohms = 1500;   // A tired rectifier tube and a small mains transformer,
  static constexpr double reservoir_seconds = 0.07;  // into 47 µF.
  static constexpr double filter_seconds = 0.22;     // 10 kΩ and 22 µF.
  static constexpr double deepest_droop_volts = 90;

  double reservoir_share_;
  double filter_share_;
  double source_ohms_ = 0;
  double droop_volts_ = 0;
  double filtered_droop_volts_ = 0;
};

}  // namespace reedbar::effects::tube
