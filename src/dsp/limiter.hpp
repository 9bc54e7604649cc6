#pragma once

#include <algorithm>
#include <cmath>

namespace reedbar::dsp {

/// A peak limiter with no latency. It leaves audio below the knee untouched, and nothing passes the ceiling.
/// Audio thread.
class Limiter {
 public:
  Limiter(double sample_rate, float knee, float ceiling) noexcept
      : knee_(knee),
        ceiling_(ceiling),
        hold_frames_(static_cast<int>(hold_seconds * sample_rate)),
        release_(static_cast<float>(std::exp(-1 / (release_seconds * sample_rate)))) {}

  void reset() noexcept {
    envelope_ = 0;
    frames_held_ = 0;
  }

  /// Whether it is turning the sound down at present.
  bool limiting() const noexcept { return envelope_ > knee_; }

  /// The gain for the next frame, whose largest magnitude is `size`.
  float gain(float size) noexcept {
    if (size <= knee_ && !limiting()) return 1;
    if (size >= near_peak * envelope_) frames_held_ = 0;
    if (frames_held_ < hold_frames_) {
      ++frames_held_;
    } else {
      envelope_ *= release_;
    }
    envelope_ = std::max(envelope_, size);
    // The curve leaves the straight line with the same slope, so a rising peak is rounded and not cut.
    const float excess = std::max(envelope_ - knee_, 0.0F);
    const float allowed = knee_ + excess * (ceiling_ - knee_) / (excess + ceiling_ - knee_);
    return allowed / std::max(envelope_, knee_);
  }

  float limit(float x) noexcept { return x * gain(std::abs(x)); }

 private:
  // A cycle of the lowest key, so the gain rests and the wave keeps its shape.
  static constexpr double hold_seconds = 0.04;
  static constexpr double release_seconds = 0.15;
  static constexpr float near_peak = 0.98F;  // A peak this near the last one starts the hold again.

  float knee_, ceiling_;
  int hold_frames_;
  float release_;
  float envelope_ = 0;
  int frames_held_ = 0;
};

}  // namespace reedbar::dsp
