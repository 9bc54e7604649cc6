#pragma once

#include <array>

namespace reedbar::dsp {

/// Raises and lowers the sample rate by 1, 2, 4 or 8 with polyphase IIR half-band filters.
class Oversampler {
 public:
  static constexpr int max_factor = 8;

  explicit Oversampler(int factor) noexcept;

  int factor() const noexcept;

  /// The delay of the round trip at low frequencies, in frames at the base rate.
  double latency_frames() const noexcept;

  void reset() noexcept;

  /// Writes `frames * factor()` samples. `frames` is at most dsp::tick_frames.
  void upsample(const float* in, float* out, int frames) noexcept;

  /// Reads `frames * factor()` samples. `frames` is at most dsp::tick_frames.
  void downsample(const float* in, float* out, int frames) noexcept;
};

}  // namespace reedbar::dsp
