#pragma once

#include "dsp/units.hpp"

namespace reedbar::effects::tube {

/// A sine far below the sample rate, by Minsky's circle recurrence, whose amplitude does not drift. Audio thread.
class SlowSine {
 public:
  SlowSine(double hz, double sample_rate) noexcept : radians_(dsp::two_pi * hz / sample_rate) {}

  void reset() noexcept {
    sine_ = 0;
    cosine_ = 1;
  }

  float next() noexcept {
    cosine_ -= radians_ * sine_;
    sine_ += radians_ * cosine_;
    return static_cast<float>(sine_);
  }

 private:
  double radians_;
  double sine_ = 0;
  double cosine_ = 1;
};

}  // namespace reedbar::effects::tube
