#pragma once

#include <cmath>

#include "dsp/units.hpp"

namespace reedbar::effects::tube {

/// An output transformer with a 1:1 ratio. The primary's inductance shunts the bass, and shunts it far harder once the
/// core saturates; as flux is the integral of voltage, low notes saturate it first. Leakage softens the treble.
/// Audio thread.
class OutputTransformer {
 public:
  explicit OutputTransformer(double sample_rate) noexcept
      : flux_per_volt_(dsp::two_pi * low_corner_hz / sample_rate),
        leakage_share_(1 - std::exp(-dsp::two_pi * high_corner_hz / sample_rate)) {}

  void reset() noexcept { flux_ = output_volts_ = 0; }

  /// The next output is `source_share()` of the source's volts, plus this.
  double unforced_volts() const noexcept {
    return (1 - leakage_share_) * output_volts_ - leakage_share_ * magnetising_volts();
  }
  double source_share() const noexcept { return leakage_share_; }

  double step(double source_volts) noexcept {
    output_volts_ = unforced_volts() + source_share() * source_volts;
    flux_ += flux_per_volt_ * (source_volts - magnetising_volts());
    return output_volts_;
  }

 private:
  double magnetising_volts() const noexcept {
    const double fullness = flux_ * flux_ * (1 / (knee_flux * knee_flux));
    return flux_ * (1 + fullness * fullness);
  }

  static constexpr double low_corner_hz = 20;
  static constexpr double high_corner_hz = 16e3;
  // The magnetising current has doubled at the flux of 90 V, the driver's full output, at 60 Hz.
  static constexpr double knee_flux = 90 * low_corner_hz / 60;

  double flux_per_volt_;
  double leakage_share_;
  double flux_ = 0;  // As the volts that its unsaturated magnetising current drops in the source.
  double output_volts_ = 0;
};

}  // namespace reedbar::effects::tube
