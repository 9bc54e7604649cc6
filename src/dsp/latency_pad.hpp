#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "dsp/control_clock.hpp"

namespace reedbar::dsp {

/// What a unit's delay does as the unit is switched.
enum class Latency {
  least,  // Each path is as quick as it can be, and bypass has no delay: for playing live.
  fixed,  // Every path, bypass included, takes fixed_latency_frames: for a host that lines tracks up.
};

/// Every oversampler's round trip rounds to this or less.
inline constexpr int fixed_latency_frames = 4;

/// Delays the input of each path through a unit by what that path lacks of the fixed latency.
class LatencyPad {
 public:
  explicit LatencyPad(Latency latency) noexcept : total_frames_(latency == Latency::fixed ? fixed_latency_frames : 0) {}

  void reset() noexcept { history_ = {}; }

  /// Takes the next piece of the unit's input, of at most a tick.
  void push(const float* audio, int frames) noexcept {
    if (total_frames_ == 0) return;
    for (int i = 0; i < total_frames_; ++i) history_[i] = history_[i + last_frames_];
    std::copy_n(audio, frames, history_.begin() + total_frames_);
    last_frames_ = frames;
  }

  /// Turns a copy of that piece into the input for a path that itself delays by `path_frames`.
  void pad(double path_frames, float* audio) const noexcept {
    if (total_frames_ == 0) return;
    const int own_frames = std::min(static_cast<int>(std::lround(path_frames)), total_frames_);
    std::copy_n(history_.begin() + own_frames, last_frames_, audio);
  }

 private:
  int total_frames_;
  int last_frames_ = 0;
  std::array<float, fixed_latency_frames + tick_frames> history_{};
};

}  // namespace reedbar::dsp
