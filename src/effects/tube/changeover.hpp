#pragma once

#include "dsp/switch_fade.hpp"

namespace reedbar::effects::tube {

/// A rotary switch without the click: while it moves, the old part and the new both run and are crossfaded.
/// Audio thread.
class Changeover {
 public:
  explicit Changeover(double sample_rate) noexcept : fade_(sample_rate) {}

  void reset(int position) noexcept {
    position_ = position;
    fade_.reset(true);
  }

  /// Returns true when a part comes in, which is the moment to clear its state. A move waits for the last one to end.
  bool tick(int wanted) noexcept {
    fade_.tick(true);
    if (fade_.fading() || wanted == position_) return false;
    previous_ = position_;
    position_ = wanted;
    fade_.reset(false);
    return fade_.tick(true);
  }

  int position() const noexcept { return position_; }
  int previous() const noexcept { return previous_; }

  /// Whether the previous part is heard in this tick.
  bool fading() const noexcept { return fade_.fading(); }

  /// While it is fading, writes the new part's share of each of this tick's next frames.
  void write_shares(float* shares, int frames) noexcept {
    for (int i = 0; fading() && i < frames; ++i) shares[i] = fade_.next();
  }

 private:
  dsp::SwitchFade fade_;
  int position_ = 0;
  int previous_ = 0;
};

}  // namespace reedbar::effects::tube
