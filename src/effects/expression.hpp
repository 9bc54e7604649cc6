#pragma once

#include "dsp/ramp.hpp"

namespace reedbar::effects {

/// The expression pedal as a volume pedal: a smooth gain ahead of the reverb. Keeps the contract of dsp::ControlClock.
class Expression {
 public:
  explicit Expression(double sample_rate) : gain_(sample_rate) {}

  void reset(float gain) noexcept { gain_.reset(gain); }
  void tick(float gain) noexcept { gain_.tick(gain); }
  void process(float* audio, int frames) noexcept { gain_.scale(audio, frames); }

  bool off() const noexcept { return gain_.value() == 1 && !gain_.moving(); }

 private:
  dsp::Ramp gain_;
};

}  // namespace reedbar::effects
