#pragma once

#include <span>
#include <vector>

namespace reedbar::dsp {

/// A whole signal at another rate, by a windowed sinc. Where the rates differ, it starts with the sinc's own rise,
/// 16 frames of the lower rate long. Not for the audio thread.
std::vector<float> resample(std::span<const float> audio, double from_rate, double to_rate);

}  // namespace reedbar::dsp
