#pragma once

#include <algorithm>
#include <cmath>

#include "dsp/limiter.hpp"

namespace reedbar::effects {

/// The last thing before the PA. Both sides get one gain, so the image stays put. Keeps the contract of
/// dsp::ControlClock.
class OutputLimiter {
 public:
  static constexpr float knee = 0.708F;     // −3 dBFS
  static constexpr float ceiling = 0.966F;  // −0.3 dBFS

  explicit OutputLimiter(double sample_rate) : limiter_(sample_rate, knee, ceiling) {}

  void reset(bool on) noexcept {
    on_ = on;
    limiter_.reset();
  }

  void tick(bool on) noexcept { on_ = on; }

  /// Switched off, it hears no more peaks, and its gain comes back at the usual pace.
  void process(float* left, float* right, int frames) noexcept {
    for (int i = 0; i < frames; ++i) {
      const float gain = limiter_.gain(on_ ? std::max(std::abs(left[i]), std::abs(right[i])) : 0);
      left[i] *= gain;
      right[i] *= gain;
    }
  }

  bool off() const noexcept { return !on_ && !limiter_.limiting(); }

 private:
  dsp::Limiter limiter_;
  bool on_ = false;
};

}  // namespace reedbar::effects
