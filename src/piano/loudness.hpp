#pragma once

#include "piano/pickup.hpp"
#include "piano/voicing.hpp"

namespace reedbar::piano {

struct Loudness {
  double peak;
  double rms;
};

/// What the plate gives for a reed that swings steadily with that amplitude. Too slow for the audio thread.
Loudness steady_loudness(const PickupCurve& curve, const PlateCorners& corners, double hz, float amplitude) noexcept;

}  // namespace reedbar::piano
