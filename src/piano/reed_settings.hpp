#pragma once

#include "piano/pickup.hpp"

namespace reedbar::piano {

/// `pickup`, `decay`, `pitch_ratio` and the detuning of `age` act on ringing reeds; the rest act from the next blow.
struct ReedSettings {
  PickupLaw pickup = PickupLaw::slot;
  float bark = 0.5F;
  float hammer = 0.5F;
  float decay = 1;
  float noise = 0.5F;
  float age = 0;
  float dynamics = 0.5F;
  bool corrections = false;
  float pitch_ratio = 1;  // The `tuning` parameter, for all reeds.

  bool operator==(const ReedSettings&) const = default;
};

/// The middle of `noise` is as recorded, and the top is 12 dB more.
inline float noise_gain(const ReedSettings& settings) noexcept { return 4 * settings.noise * settings.noise; }

}  // namespace reedbar::piano
