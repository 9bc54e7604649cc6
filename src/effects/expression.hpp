#pragma once

#include "dsp/ramp.hpp"

namespace reedbar::effects {

struct ExpressionSettings {
  float pedal = -1;    // 0 to 1; negative until it first moves.
  bool taken = false;  // The pedal works a circuit's knob, such as a wah's.
};

/// The expression pedal as a volume pedal. Keeps the contract of dsp::ControlClock.
///
/// A wah leaves the pedal anywhere, often at the heel. So once a circuit has had it, the sound stays at full loudness
/// until the pedal has come up to meet it.
class Expression {
 public:
  explicit Expression(double sample_rate) : gain_(sample_rate) {}

  void reset(const ExpressionSettings& settings) noexcept { gain_.reset(follow(settings)); }
  void tick(const ExpressionSettings& settings) noexcept { gain_.tick(follow(settings)); }
  void process(float* audio, int frames) noexcept { gain_.scale(audio, frames); }

  bool off() const noexcept { return gain_.value() == 1 && !gain_.moving(); }

 private:
  static constexpr float near_toe = 120.F / 127;  // Many pedals stop a little short. This is 1 dB down.

  float follow(const ExpressionSettings& settings) noexcept {
    waiting_ = settings.taken || (waiting_ && settings.pedal >= 0 && settings.pedal < near_toe);
    return waiting_ || settings.pedal < 0 ? 1 : settings.pedal * settings.pedal;  // General MIDI's law for CC11.
  }

  dsp::Ramp gain_;
  bool waiting_ = false;
};

}  // namespace reedbar::effects
