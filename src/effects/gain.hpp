#pragma once

#include "dsp/ramp.hpp"

namespace reedbar::effects {

/// A smooth gain for both sides. Keeps the contract of dsp::ControlClock.
class Gain {
 public:
  explicit Gain(double sample_rate) : left_(sample_rate), right_(sample_rate) {}

  void reset(float gain) noexcept {
    left_.reset(gain);
    right_.reset(gain);
  }

  void tick(float gain) noexcept {
    left_.tick(gain);
    right_.tick(gain);
  }

  void process(float* left, float* right, int frames) noexcept {
    left_.scale(left, frames);
    right_.scale(right, frames);
  }

  bool off() const noexcept { return left_.value() == 1 && !left_.moving(); }

 private:
  dsp::Ramp left_, right_;
};

}  // namespace reedbar::effects
