#pragma once

#include <cmath>
#include <numbers>

namespace reedbar::piano {

/// An RC low-pass whose corner may lie near half the sample rate, or above it, where a bilinear one would be far too
/// steep. It has the RC's own pole, and a zero that matches the RC's gain at a quarter of the sample rate.
class Rolloff {
 public:
  /// With a time constant of 0, the input passes unchanged.
  void tune(double time_constant_us, double sample_rate) noexcept {
    const double frames = 1e-6 * time_constant_us * sample_rate;
    const double pole = frames > 0 ? std::exp(-1 / frames) : 0;
    const double lag_radians = std::numbers::pi / 2 * frames;
    // The gain at DC gives the sum of the two weights, and the matched gain gives the sum of their squares.
    const double sum = 1 - pole, squares = (1 + pole * pole) / (1 + lag_radians * lag_radians);
    const double difference = std::sqrt(2 * squares - sum * sum);
    pole_ = static_cast<float>(pole);
    now_ = static_cast<float>((sum + difference) / 2);
    before_ = static_cast<float>((sum - difference) / 2);
  }

  void reset() noexcept { state_ = 0; }

  float step(float in) noexcept {
    const float out = now_ * in + state_;
    state_ = before_ * in + pole_ * out;
    return out;
  }

 private:
  float pole_ = 0, now_ = 1, before_ = 0;
  float state_ = 0;
};

}  // namespace reedbar::piano
