#pragma once

#include <array>

#include "dsp/ramp.hpp"
#include "piano/amplifier/fine_steps.hpp"

namespace reedbar::piano {

/// The class AB power amp in its feedback loop. Input and output are shares of the voltage at which it clips, so its
/// gain here is all but 1. It runs on the preamp's steps, of which a tick has up to `most_steps`.
class PowerAmp {
 public:
  /// Open-loop gain of 19,000 times the feedback divider of 220 Ω and 15 kΩ.
  static constexpr double loop_gain = 275;
  static constexpr double rail_volts = 22;

  /// What the quiescent current leaves of the output stage's gain at the zero crossing.
  static constexpr double crossover_gain = 0.1;

  /// The half-width of the dead zone between the two output transistors, which widens as their bias drifts with age.
  static float dead_zone_volts(float age) noexcept { return 0.013F + 1.2F * age * age; }

  static constexpr int most_steps = 2 * dsp::tick_frames;
  static constexpr int delay_steps = FineSteps::delay_steps;

  explicit PowerAmp(double sample_rate) noexcept;

  void reset(float age) noexcept;
  void tick(float age) noexcept { dead_zone_.tick(dead_zone_volts(age) / static_cast<float>(rail_volts)); }
  void process(float* audio, int steps) noexcept;

  /// The input of the last process(), as late as its output.
  const float* delayed_input() const noexcept { return input_.data(); }

 private:
  struct Curves;
  static const Curves& curves() noexcept;

  void find_clipping(int steps) noexcept;

  const Curves& curves_;
  dsp::Ramp dead_zone_;
  int last_steps_ = 0;
  std::array<float, delay_steps + most_steps> input_{};
  std::array<float, most_steps + FineSteps::taps> clipped_{};  // What the rails take from each step of the output.
  int clipped_steps_ = 0;                                      // All after these are 0.
};

}  // namespace reedbar::piano
