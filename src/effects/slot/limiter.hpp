#pragma once

#include <algorithm>
#include <cmath>

namespace reedbar::effects {

/// A peak limiter with no latency. It leaves audio below the knee untouched, and nothing passes full scale.
/// Audio thread.
class Limiter {
 public:
  static constexpr float knee = 0.8F;
  static constexpr float ceiling = 0.99F;

  explicit Limiter(double sample_rate) noexcept
      : hold_frames_(static_cast<int>(hold_seconds * sample_rate)),
        release_(static_cast<float>(std::exp(-1 / (release_seconds * sample_rate)))) {}

  void reset() noexcept {
    envelope_ = 0;
    frames_held_ = 0;
  }

  float limit(float x) noexcept {
    const float size = std::abs(x);
    if (size <= knee && envelope_ <= knee) return x;
    if (size >= near_peak * envelope_) frames_held_ = 0;
    if (frames_held_ < hold_frames_) {
      ++frames_held_;
    } else {
      envelope_ *= release_;
    }
    envelope_ = std::max(envelope_, size);
    // The curve leaves the straight line with the same slope, so a rising peak is rounded and not cut.
    const float excess = std::max(envelope_ - knee, 0.0F);
    const float allowed = knee + excess * (ceiling - knee) / (excess + ceiling - knee);
    return x * (allowed / std::max(envelope_, knee));
  }

 private:
  // A cycle of the lowest key, so the gain rests and the wave keeps its shape.
  static constexpr double hold_seconds = 0.04;
  static constexpr double release_seconds = 0.15;
  static constexpr float near_peak = 0.98F;

  int hold_frames_;
  float release_;
  float envelope_ = 0;
  int frames_held_ = 0;
};

}  // namespace reedbar::effects
