#pragma once

#include "dsp/delay_line.hpp"
#include "dsp/filters.hpp"
#include "dsp/ramp.hpp"

namespace reedbar::effects {

/// Lauridsen's stereo: a delayed copy is added to one side and taken from the other, so each partial finds its own
/// place, and the sum to mono is untouched. Keeps the contract of dsp::ControlClock.
class Width {
 public:
  explicit Width(double sample_rate)
      : delay_frames_(dsp::same_delay_at(sample_rate, static_cast<std::size_t>(delay_seconds * dsp::reference_rate))),
        line_(delay_frames_),
        bass_(centred_below_hz, sample_rate),
        side_gain_(sample_rate) {}

  void reset(float width) noexcept {
    side_gain_.reset(widest_side_gain * width);
    line_.clear();
    bass_.reset();
  }

  void tick(float width) noexcept {
    if (off() && width != 0) reset(0);
    side_gain_.tick(widest_side_gain * width);
  }

  void process(float* left, float* right, int frames) noexcept {
    if (off()) return;
    for (int i = 0; i < frames; ++i) {
      const float side = bass_.high_pass(line_.read(delay_frames_));
      line_.push(side_gain_.next() * 0.5F * (left[i] + right[i]));  // Scaled on the way in, so it starts softly.
      left[i] += side;
      right[i] -= side;
    }
  }

  bool off() const noexcept { return side_gain_.value() == 0 && !side_gain_.moving(); }

 private:
  static constexpr double delay_seconds = 0.009;  // Too short to be heard as an echo.
  static constexpr double centred_below_hz = 250;
  static constexpr float widest_side_gain = 0.6F;  // 12 dB between the sides at most.

  std::size_t delay_frames_;
  dsp::DelayLine<float> line_;
  dsp::OnePole bass_;
  dsp::Ramp side_gain_;
};

}  // namespace reedbar::effects
