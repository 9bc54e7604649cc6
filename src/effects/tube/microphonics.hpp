#pragma once

#include <cmath>

#include "dsp/filters.hpp"
#include "dsp/ramp.hpp"
#include "effects/tube/slow_sine.hpp"

namespace reedbar::effects::tube {

/// The sound shakes the first tube. Its grid wires ring, and the tube rocks in its socket, which moves its bias. Both
/// are driven by the input rather than fed back from the output, so they cannot howl and they end with the notes.
/// Keeps the contract of dsp::ControlClock, and costs nothing at an amount of 0.
class Microphonics {
 public:
  explicit Microphonics(double sample_rate) noexcept
      : amount_(sample_rate),
        wires_(ring_hz, ring_q, sample_rate),
        shaking_(shaking_hz, 0.5, sample_rate),
        rocking_(rock_hz, sample_rate) {}

  void reset(float amount) noexcept {
    amount_.reset(amount);
    wires_.reset();
    shaking_.reset();
    rocking_.reset();
  }

  void tick(float amount) noexcept {
    if (amount > 0 && amount_.value() == 0) reset(0);
    amount_.tick(amount);
  }

  /// Adds to the volts on their way to the first grid.
  void process(float* volts, int frames) noexcept {
    if (amount_.value() == 0 && !amount_.moving()) return;
    for (int i = 0; i < frames; ++i) {
      const float ring = ring_gain / ring_q * wires_.step(volts[i]).band;
      const float shaking = shaking_.step(std::abs(volts[i])).low;
      volts[i] += amount_.next() * (ring + rocking_.next() * (0.5F * ring + bias_share * shaking));
    }
  }

 private:
  static constexpr float ring_hz = 4200;  // Small triodes ring between 3 and 6 kHz.
  static constexpr float ring_q = 25;
  static constexpr float ring_gain = 3;
  static constexpr double rock_hz = 5.3;
  static constexpr double shaking_hz = 8;
  static constexpr float bias_share = 0.3F;

  dsp::Ramp amount_;
  dsp::TwoPole wires_;
  dsp::TwoPole shaking_;
  SlowSine rocking_;
};

}  // namespace reedbar::effects::tube
