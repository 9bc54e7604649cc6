#pragma once

#include <cmath>

#include "dsp/control_clock.hpp"

namespace reedbar::dsp {

/// Smooths a control: two poles at the tick rate, so that neither value nor slope jumps, and a straight line from
/// tick to tick. It lands exactly on its target and then rests.
class Ramp {
 public:
  /// A jump is 96 % done after `seconds`.
  explicit Ramp(double sample_rate, double seconds = 0.025) noexcept
      : share_per_tick_(static_cast<float>(1 - std::exp(-5 * tick_frames / (seconds * sample_rate)))) {}

  void reset(float value) noexcept { start_ = end_ = first_pole_ = value; }

  /// Moves on by one tick.
  void tick(float target) noexcept {
    start_ = end_;
    frame_ = 0;
    if (end_ == target && first_pole_ == target) return;
    first_pole_ += share_per_tick_ * (target - first_pole_);
    end_ += share_per_tick_ * (first_pole_ - end_);
    const float close = 1e-6F + 1e-4F * std::abs(target);
    if (std::abs(end_ - target) < close && std::abs(first_pole_ - target) < close) end_ = first_pole_ = target;
  }

  bool moving() const noexcept { return start_ != end_; }

  /// Where this tick ends.
  float value() const noexcept { return end_; }

  /// The value for this tick's next frame.
  float next() noexcept { return start_ + (end_ - start_) * (static_cast<float>(++frame_) / tick_frames); }

  /// Multiplies this tick's next frames by the value.
  void scale(float* audio, int frames) noexcept {
    if (moving()) {
      for (int i = 0; i < frames; ++i) audio[i] *= next();
    } else if (const float gain = end_; gain != 1) {
      for (int i = 0; i < frames; ++i) audio[i] *= gain;
    }
  }

 private:
  float share_per_tick_;
  float first_pole_ = 0;
  float start_ = 0;
  float end_ = 0;
  int frame_ = 0;
};

}  // namespace reedbar::dsp
