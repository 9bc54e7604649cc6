#pragma once

#include "dsp/ramp.hpp"

namespace reedbar::piano {

/// The tremolo's oscillator, lamp and light-dependent resistor (LDR). Light lowers the resistance, which shunts the
/// preamp's feedback and so raises its gain.
class Tremolo {
 public:
  explicit Tremolo(double sample_rate) noexcept;

  void reset(float depth) noexcept;
  void tick(float rate_hz, float depth) noexcept;

  /// A tick in which only the oscillator and the cell move on, for when nothing sounds.
  void rest(float rate_hz) noexcept;

  /// Writes the conductance of the LDR's path for this tick's next frames.
  void process(float* siemens, int frames) noexcept;

  /// The oscillator's, in cycles. The lamp is lit in the first half.
  const double& phase() const noexcept { return phase_; }

 private:
  float path_siemens() const noexcept;

  double tick_seconds_;
  float attack_share_;
  float release_share_;
  dsp::Ramp depth_;
  double phase_ = 0;  // In cycles.
  float light_ = 0;   // As the cell has taken it up, 0 to 1.
  float start_siemens_ = 0;
  float end_siemens_ = 0;
  int frame_ = 0;
};

}  // namespace reedbar::piano
