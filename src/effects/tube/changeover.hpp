#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "dsp/switch_fade.hpp"

namespace reedbar::effects::tube {

inline constexpr int oversampling = 4;

/// The preamp works through its oversampled audio in stretches of at most this length.
inline constexpr std::size_t stretch_samples = 8 * oversampling;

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

  /// `run(position, samples)` must pass the samples, one stretch of whole frames, through that part.
  template <class Run>
  void process(std::span<float> samples, Run&& run) noexcept {
    if (!fade_.fading()) return run(position_, samples);
    std::array<float, stretch_samples> incoming;
    std::ranges::copy(samples, incoming.begin());
    run(previous_, samples);
    run(position_, std::span(incoming.data(), samples.size()));
    float share = 0;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      if (i % oversampling == 0) share = fade_.next();
      samples[i] += share * (incoming[i] - samples[i]);
    }
  }

 private:
  dsp::SwitchFade fade_;
  int position_ = 0;
  int previous_ = 0;
};

}  // namespace reedbar::effects::tube
