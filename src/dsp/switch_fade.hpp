#pragma once

#include <algorithm>

#include "dsp/control_clock.hpp"
#include "dsp/s_curve.hpp"

namespace reedbar::dsp {

/// A footswitch without the click: crossfades between a unit's input and its output along an S-curve.
class SwitchFade {
 public:
  explicit SwitchFade(double sample_rate, double seconds = 0.03) noexcept
      : length_frames_(tick_frames * std::max(1, static_cast<int>(seconds * sample_rate / tick_frames))) {}

  void reset(bool on) noexcept {
    position_ = on ? length_frames_ : 0;
    direction_ = 0;
  }

  /// Returns true when the unit comes in from fully off, which is the moment to clear its state.
  bool tick(bool on) noexcept {
    direction_ = on ? int{position_ < length_frames_} : -int{position_ > 0};
    return on && position_ == 0;
  }

  /// Whether the unit is unheard, and need not run.
  bool off() const noexcept { return position_ == 0 && direction_ == 0; }
  bool fading() const noexcept { return direction_ != 0; }

  /// The unit's share of the next frame, 0 to 1.
  float next() noexcept {
    position_ += direction_;
    return s_curve(static_cast<float>(position_) / static_cast<float>(length_frames_));
  }

  /// Replaces `dry` with its mix with `wet`.
  void mix(float* dry, const float* wet, int frames) noexcept {
    if (fading()) {
      for (int i = 0; i < frames; ++i) dry[i] += next() * (wet[i] - dry[i]);
    } else if (!off()) {
      std::copy_n(wet, frames, dry);
    }
  }

 private:
  int length_frames_;  // Whole ticks, so a fade ends on one.
  int position_ = 0;
  int direction_ = 0;
};

}  // namespace reedbar::dsp
