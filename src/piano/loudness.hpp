#pragma once

#include <cmath>

#include "piano/pickup.hpp"
#include "piano/voicing.hpp"

namespace reedbar::piano {

struct Loudness {
  double peak;
  double rms;
};

/// The peak that an even keyboard gives this hardest note, against a usual one's. Evening goes mostly by the peak, for
/// headroom, and partly by the RMS, which keeps the spiky bass from sounding thin.
inline double evened_peak(const Loudness& hardest) noexcept {
  constexpr double usual_crest = 2.4;  // Peak over RMS of a hard note in the middle of the keyboard.
  constexpr double rms_weight = 0.2;
  return std::pow(hardest.peak / (hardest.rms * usual_crest), rms_weight);
}

/// What the plate gives for a reed that swings steadily with that amplitude. Too slow for the audio thread.
Loudness steady_loudness(const PickupCurve& curve, const PlateCorners& corners, double hz, float amplitude) noexcept;

}  // namespace reedbar::piano
