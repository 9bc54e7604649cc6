#pragma once

#include <vector>

#include "piano/reed_design.hpp"

namespace reedbar::piano {

/// A voicing, worked out for one sample rate: the design of a reed of each pitch. Make and destroy it off the audio
/// thread; it never changes, so any thread may read it.
class VoicedReeds {
 public:
  VoicedReeds(const Voicing& voicing, double sample_rate);
  VoicedReeds(const VoicedReeds&) = delete;
  VoicedReeds& operator=(const VoicedReeds&) = delete;

  /// For the pitch of `key` in equal temperament, or the nearest that there is.
  const ReedDesign& design(int key) const noexcept;
  const Corrections& corrections() const noexcept { return corrections_; }
  const PlateCorners& plate() const noexcept { return plate_; }

 private:
  Corrections corrections_;
  PlateCorners plate_;
  FeltNoise felt_noise_;
  std::vector<ReedDesign> designs_;  // From lowest_key up. They refer to felt_noise_.
};

}  // namespace reedbar::piano
