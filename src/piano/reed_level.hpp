#pragma once

#include <algorithm>

#include "piano/motion.hpp"

namespace reedbar::piano {

/// How much of one reed is heard. It goes in a straight line through each stretch, since the plate would pass a step
/// whole. For the audio thread.
struct ReedLevel {
  float from = 1, to = 1;  // In this stretch.
  float wanted = 1;
  bool stopping = false;  // The reed is stilled once it has faded out.

  bool plain() const noexcept { return from == 1 && to == 1 && wanted == 1; }

  void move(float fade_step) noexcept {
    from = to;
    to = stopping ? std::max(from - fade_step, 0.F) : wanted;
  }

  void add(const Stretch& part, Stretch& sum) const noexcept {
    const float first = from, slope = (to - from) / stretch_frames;
    for (int n = 0; n < stretch_frames; ++n) sum[n] += part[n] * (first + slope * static_cast<float>(n + 1));
  }
};

}  // namespace reedbar::piano
