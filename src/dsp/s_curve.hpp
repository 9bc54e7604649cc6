#pragma once

namespace reedbar::dsp {

/// From 0 to 1 as `x` goes from 0 to 1, with no slope at either end.
constexpr float s_curve(float x) noexcept { return x * x * (3 - 2 * x); }

}  // namespace reedbar::dsp
