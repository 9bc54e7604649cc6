#pragma once

#include <array>
#include <cmath>

#include "dsp/ramp.hpp"
#include "dsp/units.hpp"

namespace reedbar::effects {

struct PanSettings {
  float depth = 0;
  const double* phase = nullptr;  // Of the oscillator that it follows, in cycles. Read at each tick.
  float position = 0;             // What it swings about: −1 is left, and 1 right.
};

/// Moves the sound from side to side at constant power. Keeps the contract of dsp::ControlClock.
class Pan {
 public:
  explicit Pan(double sample_rate) : depth_(sample_rate, 0.05), position_(sample_rate, 0.05) {}

  void reset(const PanSettings& settings) noexcept {
    depth_.reset(settings.depth);
    position_.reset(settings.position);
    from_ = to_ = gains(settings);
  }

  void tick(const PanSettings& settings) noexcept {
    depth_.tick(settings.depth);
    position_.tick(settings.position);
    from_ = to_;
    to_ = gains(settings);
    frame_ = 0;
  }

  void process(float* left, float* right, int frames) noexcept {
    for (int i = 0; i < frames; ++i) {
      const float share = static_cast<float>(++frame_) / dsp::tick_frames;
      left[i] *= from_[0] + (to_[0] - from_[0]) * share;
      right[i] *= from_[1] + (to_[1] - from_[1]) * share;
    }
  }

  bool off() const noexcept {
    return depth_.value() == 0 && !depth_.moving() && position_.value() == 0 && !position_.moving();
  }

 private:
  /// Both are 1 in the middle. At either end one is 0 and the other 3 dB up.
  std::array<float, 2> gains(const PanSettings& settings) const noexcept {
    if (depth_.value() == 0 && position_.value() == 0) return {1, 1};
    const double swing = depth_.value() == 0 ? 0 : depth_.value() * std::sin(dsp::two_pi * *settings.phase);
    const double angle = (swing * (1 - std::abs(position_.value())) - position_.value()) * std::numbers::pi / 4;
    const double middle = std::cos(angle), side = std::sin(angle);
    return {static_cast<float>(middle + side), static_cast<float>(middle - side)};
  }

  dsp::Ramp depth_, position_;
  std::array<float, 2> from_{}, to_{};
  int frame_ = 0;
};

}  // namespace reedbar::effects
