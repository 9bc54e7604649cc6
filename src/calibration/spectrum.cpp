#include "calibration/spectrum.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <numeric>
#include <unsupported/Eigen/FFT>

#include "dsp/units.hpp"

namespace reedbar::calibration {
namespace {

// Harris (1978): four terms, with sidelobes at −92 dB.
double blackman_harris(double position) {
  const double angle = dsp::two_pi * position;
  return 0.35875 - 0.48829 * std::cos(angle) + 0.14128 * std::cos(2 * angle) - 0.01168 * std::cos(3 * angle);
}

}  // namespace

PowerSpectrum::PowerSpectrum(std::span<const float> audio, double sample_rate, Window window) {
  std::vector<double> padded(std::bit_ceil(2 * audio.size()));
  for (std::size_t i = 0; i < audio.size(); ++i) {
    const double position = (static_cast<double>(i) + 0.5) / static_cast<double>(audio.size());
    padded[i] = audio[i] * (window == Window::none ? 1 : blackman_harris(position));
  }
  Eigen::FFT<double> fft;
  fft.SetFlag(Eigen::FFT<double>::HalfSpectrum);
  std::vector<std::complex<double>> bins;
  fft.fwd(bins, padded);
  for (const std::complex<double>& value : bins) power_.push_back(std::norm(value));
  bins_per_hz_ = static_cast<double>(padded.size()) / sample_rate;
}

std::size_t PowerSpectrum::bin(double hz) const {
  return std::min(static_cast<std::size_t>(std::lround(hz * bins_per_hz_)), power_.size() - 1);
}

double PowerSpectrum::at(double hz) const { return power_[bin(hz)]; }

double PowerSpectrum::between(double from_hz, double to_hz) const {
  return std::accumulate(&power_[bin(from_hz)], &power_[bin(to_hz)], 0.0);
}

}  // namespace reedbar::calibration
