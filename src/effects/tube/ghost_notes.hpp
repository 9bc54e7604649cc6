#pragma once

#include <cmath>

#include "dsp/delay_line.hpp"
#include "dsp/filters.hpp"
#include "dsp/ramp.hpp"
#include "effects/tube/slow_sine.hpp"

namespace reedbar::effects::tube {

/// The faint, unrelated low notes of an amplifier with tired filter capacitors. Ripple at twice the mains frequency
/// multiplies each note, which puts a ghost that far below and above it; a low comb at the same frequency lets the
/// ghosts hang on. Keeps the contract of dsp::ControlClock, and costs nothing at an amount of 0.
class GhostNotes {
 public:
  explicit GhostNotes(double sample_rate)
      : amount_(sample_rate),
        smoothing_(smoothing_hz, sample_rate),
        period_frames_(static_cast<std::size_t>(sample_rate / ripple_hz)),
        comb_(period_frames_),
        ripple_(ripple_hz, sample_rate) {}

  void reset(float amount) noexcept {
    amount_.reset(amount);
    smoothing_.reset();
    comb_.clear();
    ripple_.reset();
  }

  void tick(float amount) noexcept {
    if (amount > 0 && amount_.value() == 0) reset(0);
    amount_.tick(amount);
  }

  void process(float* audio, int frames) noexcept {
    if (amount_.value() == 0 && !amount_.moving()) return;
    for (int i = 0; i < frames; ++i) {
      const float rippled = ripple_depth * amount_.next() * ripple_.next() * audio[i];
      const float ghost = smoothing_.low_pass(rippled + comb_feedback * comb_.read(period_frames_));
      comb_.push(ghost);
      audio[i] += ghost;
    }
  }

 private:
  static constexpr double ripple_hz = 100;
  static constexpr double smoothing_hz = 500;  // Favours the ghost below the note over the one above.
  static constexpr float ripple_depth = 0.25F;
  static constexpr float comb_feedback = 0.5F;

  dsp::Ramp amount_;
  dsp::OnePole smoothing_;
  std::size_t period_frames_;
  dsp::DelayLine<> comb_;
  SlowSine ripple_;
};

}  // namespace reedbar::effects::tube
