#pragma once

#include <array>

#include "dsp/isa.hpp"

namespace reedbar::dsp {

/// One doubling or halving of the rate: two chains of all-pass sections, one for even samples and one for odd, side
/// by side in a vector (Valenzuela and Constantinides, IEE Proceedings G 130(6), 1983).
template <int sections>
struct HalfBand {
  using Pair = float __attribute__((vector_size(8)));

  /// `transition` is the gap between pass band and stop band, as a share of the higher rate.
  explicit HalfBand(double transition) noexcept;

  /// Of an upsampler and a downsampler together, in frames at the lower rate.
  double round_trip_frames() const noexcept;

  std::array<Pair, sections> coefficients{};
  std::array<Pair, sections + 1> memory{};  // The last input, then each section's last output.
};

/// Each later stage has more room between the audio and its images, so it needs fewer sections.
struct HalfBands {
  HalfBand<4> first{0.04};
  HalfBand<2> second{0.26};
  HalfBand<1> third{0.38};
  unsigned frames = 0;  // Since the last reset.
};

// The kernels of Oversampler::upsample() and downsample().
template <Isa>
void raise_rate(HalfBands& stages, int factor, const float* in, float* out, int frames) noexcept;
template <Isa>
void lower_rate(HalfBands& stages, int factor, const float* in, float* out, int frames) noexcept;

/// Raises and lowers the sample rate by 1, 2, 4 or 8. It is flat to 0.46 of the base rate, and rejects by 90 dB or
/// more whatever would land in that band.
class Oversampler {
 public:
  static constexpr int max_factor = 8;

  explicit Oversampler(int factor, Isa isa = best_isa()) noexcept;

  int factor() const noexcept { return factor_; }

  /// The delay of the round trip at low frequencies, in frames at the base rate.
  double latency_frames() const noexcept;

  void reset() noexcept;

  /// Writes `frames * factor()` samples.
  void upsample(const float* in, float* out, int frames) noexcept { raise_(up_, factor_, in, out, frames); }

  /// Reads `frames * factor()` samples.
  void downsample(const float* in, float* out, int frames) noexcept { lower_(down_, factor_, in, out, frames); }

 private:
  int factor_;
  decltype(&raise_rate<Isa::baseline>) raise_, lower_;
  HalfBands up_;
  HalfBands down_ = up_;
};

}  // namespace reedbar::dsp
