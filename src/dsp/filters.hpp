#pragma once

#include <algorithm>
#include <cmath>

#include "dsp/units.hpp"

// Filters built from trapezoidal integrators (Zavalishin, The Art of VA Filter Design). They respond as bilinear
// biquads do, but stay quiet while their corner moves and keep their precision at low corners.
namespace reedbar::dsp {

/// The integrator gain that puts a corner at `cutoff_hz`, kept below Nyquist.
inline double prewarped(double cutoff_hz, double sample_rate) noexcept {
  return std::tan(std::numbers::pi * std::min(cutoff_hz / sample_rate, 0.49));
}

class OnePole {
 public:
  OnePole() = default;
  OnePole(double cutoff_hz, double sample_rate) noexcept { tune(cutoff_hz, sample_rate); }

  void tune(double cutoff_hz, double sample_rate) noexcept {
    const double g = prewarped(cutoff_hz, sample_rate);
    share_ = g / (1 + g);
  }

  /// Settles the filter on a constant input.
  void reset(double input = 0) noexcept { state_ = input; }

  float low_pass(float x) noexcept { return static_cast<float>(step(x)); }
  float high_pass(float x) noexcept { return static_cast<float>(x - step(x)); }

 private:
  double step(double x) noexcept {
    const double y = share_ * x + (1 - share_) * state_;
    state_ = 2 * share_ * x + (1 - 2 * share_) * state_;
    return y;
  }

  double share_ = 0;
  double state_ = 0;
};

/// The two-pole state-variable filter.
class TwoPole {
 public:
  struct Outputs {
    float low, band, high;  // The band-pass peaks at Q.
  };

  TwoPole() = default;
  TwoPole(double cutoff_hz, double q, double sample_rate) noexcept { tune(cutoff_hz, q, sample_rate); }

  void tune(double cutoff_hz, double q, double sample_rate) noexcept {
    const double g = prewarped(cutoff_hz, sample_rate);
    const double a = 1 / (1 + g * (g + 1 / q));
    damping_ = static_cast<float>(1 / q);
    band_loss_ = static_cast<float>(a - 1);
    coupling_ = static_cast<float>(g * a);
    low_share_ = static_cast<float>(g * g * a);
  }

  void reset() noexcept { band_state_ = low_state_ = 0; }

  Outputs step(float x) noexcept {
    const float drive = x - low_state_;
    const float band_change = coupling_ * drive + band_loss_ * band_state_;
    const float low_change = low_share_ * drive + coupling_ * band_state_;
    const float band = band_state_ + band_change;
    const float low = low_state_ + low_change;
    band_state_ = band + band_change;
    low_state_ = low + low_change;
    return {low, band, x - damping_ * band - low};
  }

 private:
  float damping_ = 0, band_loss_ = 0, coupling_ = 0, low_share_ = 0;
  float band_state_ = 0, low_state_ = 0;
};

}  // namespace reedbar::dsp
