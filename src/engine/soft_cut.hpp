#pragma once

#include <algorithm>

#include "dsp/s_curve.hpp"

namespace reedbar {

/// When a sound is cut off, takes the output from its last sample to zero along an S-curve, so that a panic does not
/// put a step through the PA.
class SoftCut {
 public:
  explicit SoftCut(double sample_rate) noexcept : length_frames_(static_cast<int>(seconds * sample_rate)) {}

  void reset() noexcept { last_ = 0, frames_left_ = 0; }
  void cut() noexcept { from_ = last_, frames_left_ = length_frames_; }

  /// Sees all of the output, and adds what is left of the fall, up to `ceiling`.
  void process(float* audio, int frames, float ceiling) noexcept {
    for (int i = 0; i < frames && frames_left_ > 0; ++i) {
      const float x = static_cast<float>(--frames_left_) / static_cast<float>(length_frames_);
      audio[i] = std::clamp(audio[i] + from_ * dsp::s_curve(x), -ceiling, ceiling);
    }
    last_ = audio[frames - 1];
  }

 private:
  static constexpr double seconds = 0.004;

  int length_frames_;
  int frames_left_ = 0;
  float from_ = 0;
  float last_ = 0;
};

}  // namespace reedbar
