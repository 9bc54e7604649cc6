#pragma once

#include <algorithm>
#include <cmath>

#include "dsp/control_clock.hpp"

namespace reedbar::piano {

/// A clipped wave that has lost its ultrasonic harmonics peaks above the rails. Clipping it again would bring the
/// aliasing back, so this turns it down by as much as it overshoots, and holds that gain for as long as it does.
class OvershootGuard {
 public:
  explicit OvershootGuard(double sample_rate) noexcept
      : hold_ticks_(static_cast<int>(hold_seconds * sample_rate / dsp::tick_frames)),
        rise_per_frame_(static_cast<float>(rise_per_second / sample_rate)) {}

  void reset() noexcept {
    gain_ = 1;
    ticks_left_ = 0;
  }

  /// While it is not `armed` it lets any peak pass.
  void tick(bool armed) noexcept {
    ceiling_ = armed ? ceiling : INFINITY;
    ticks_left_ = std::max(ticks_left_ - 1, 0);
  }

  void process(float* audio, int frames) noexcept {
    int over = 0;
    for (int i = 0; i < frames; ++i) over |= static_cast<int>(std::abs(audio[i]) > ceiling_);
    if (over == 0 && gain_ == 1) return;
    for (int i = 0; i < frames; ++i) {
      if (ticks_left_ == 0) gain_ = std::min(gain_ + rise_per_frame_, 1.F);
      const float magnitude = std::abs(audio[i]);
      if (magnitude * gain_ > ceiling_) gain_ = ceiling_ / magnitude;
      if (gain_ < 1 && magnitude * gain_ > near_share * ceiling_) ticks_left_ = hold_ticks_;
      audio[i] *= gain_;
    }
  }

 private:
  static constexpr float ceiling = 1.015F;  // The output leaves 0.3 dB above the rails.
  static constexpr float near_share = 0.99F;
  static constexpr double hold_seconds = 0.04;  // A cycle of the lowest reed.
  static constexpr double rise_per_second = 1;

  int hold_ticks_;
  float rise_per_frame_;
  float ceiling_ = ceiling;
  float gain_ = 1;
  int ticks_left_ = 0;
};

}  // namespace reedbar::piano
