#pragma once

#include <algorithm>
#include <cmath>

namespace reedbar::browser {

/// A file of floats may hold anything. What is too faint to hear would only keep the chain awake, or be denormal.
inline float playable_input(float sample) noexcept {
  constexpr float faintest = 1e-9F, loudest = 4;
  return std::abs(sample) > faintest ? std::clamp(sample, -loudest, loudest) : 0;
}

}  // namespace reedbar::browser
