#pragma once

#include <span>
#include <vector>

// Impulse responses for the cabinet. Not for the audio thread.
namespace reedbar::effects {

enum class CabinetModel { open_1x12, open_2x12, closed_4x12 };

inline constexpr double longest_response_seconds = 1;

/// One of our own, levelled.
std::vector<float> modelled_response(CabinetModel model, double sample_rate);

/// A recorded one, made ready to play: at `sample_rate`, without the silence before it, no longer than the limit, and
/// levelled. Empty if it has no sound in the piano's range.
std::vector<float> playable_response(std::span<const float> recorded, double recorded_rate, double sample_rate);

}  // namespace reedbar::effects
