#pragma once

#include "dsp/ramp.hpp"

namespace reedbar::piano {

/// The class AB power amp in its feedback loop. Input and output are shares of the voltage at which it clips, so its
/// gain here is all but 1.
class PowerAmp {
 public:
  /// Open-loop gain of 19,000 times the feedback divider of 220 Ω and 15 kΩ.
  static constexpr double loop_gain = 275;
  static constexpr double rail_volts = 22;

  /// What the quiescent current leaves of the output stage's gain at the zero crossing.
  static constexpr double crossover_gain = 0.1;

  /// The half-width of the dead zone between the two output transistors, which widens as their bias drifts with age.
  static float dead_zone_volts(float age) noexcept { return 0.013F + 1.2F * age * age; }

  explicit PowerAmp(double sample_rate) noexcept;

  void reset(float age) noexcept { dead_zone_.reset(dead_zone_volts(age) / static_cast<float>(rail_volts)); }
  void tick(float age) noexcept { dead_zone_.tick(dead_zone_volts(age) / static_cast<float>(rail_volts)); }
  void process(float* audio, int frames) const noexcept;

 private:
  struct Curves;
  static const Curves& curves() noexcept;

  const Curves& curves_;
  dsp::Ramp dead_zone_;
};

}  // namespace reedbar::piano
