#pragma once

#include <array>

namespace reedbar::dsp {

/// One doubling or halving of the rate: two chains of all-pass sections, one for even samples and one for odd, side
/// by side in a vector (Valenzuela and Constantinides, IEE Proceedings G 130(6), 1983).
template <int sections>
class HalfBand {
 public:
  /// `transition` is the gap between pass band and stop band, as a share of the higher rate.
  explicit HalfBand(double transition) noexcept;

  /// Of an upsampler and a downsampler together, in frames at the lower rate.
  double round_trip_frames() const noexcept;

  void reset() noexcept { memory_ = {}; }
  void upsample(const float* in, float* out, int frames) noexcept;
  void downsample(const float* in, float* out, int frames) noexcept;

 private:
  using Pair = float __attribute__((vector_size(8)));
  using Memory = std::array<Pair, sections + 1>;

  static Pair step(Pair x, const std::array<Pair, sections>& coefficients, Memory& memory) noexcept;

  std::array<Pair, sections> coefficients_{};
  Memory memory_{};
};

/// Raises and lowers the sample rate by 1, 2, 4 or 8. It is flat to 0.46 of the base rate, and rejects by 90 dB or
/// more whatever would land in that band.
class Oversampler {
 public:
  static constexpr int max_factor = 8;

  explicit Oversampler(int factor) noexcept : factor_(factor) {}

  int factor() const noexcept { return factor_; }

  /// The delay of the round trip at low frequencies, in frames at the base rate.
  double latency_frames() const noexcept;

  void reset() noexcept;

  /// Writes `frames * factor()` samples. `frames` is at most dsp::tick_frames.
  void upsample(const float* in, float* out, int frames) noexcept;

  /// Reads `frames * factor()` samples. `frames` is at most dsp::tick_frames.
  void downsample(const float* in, float* out, int frames) noexcept;

 private:
  // Each later stage has more room between the audio and its images, so it needs fewer sections.
  struct Stages {
    HalfBand<4> first{0.04};
    HalfBand<2> second{0.26};
    HalfBand<1> third{0.38};
  };

  int factor_;
  Stages up_;
  Stages down_ = up_;
};

}  // namespace reedbar::dsp
