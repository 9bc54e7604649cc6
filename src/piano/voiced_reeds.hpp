#pragma once

#include <memory>
#include <vector>

#include "piano/reed_design.hpp"
#include "piano/variation.hpp"

namespace reedbar::piano {

/// A voicing, worked out for one sample rate: the design of a reed of each pitch. Make and destroy it off the audio
/// thread; it never changes, so any thread may read it.
class VoicedReeds {
 public:
  VoicedReeds(const Voicing& voicing, double sample_rate);

  /// For the sample rate of `other`, whose felt noise it shares.
  VoicedReeds(const Voicing& voicing, const VoicedReeds& other);
  VoicedReeds(const VoicedReeds&) = delete;
  VoicedReeds& operator=(const VoicedReeds&) = delete;

  /// For the pitch of `key` in equal temperament, or the nearest that there is.
  const ReedDesign& design(int key) const noexcept;
  const Voicing& voicing() const noexcept { return voicing_; }
  const Corrections& corrections() const noexcept { return voicing_.corrections; }
  const PlateCorners& plate() const noexcept { return voicing_.plate; }
  Variation variation(int key) const noexcept { return Variation(key, voicing_.keys[key - lowest_key]); }

 private:
  VoicedReeds(const Voicing& voicing, std::shared_ptr<const FeltNoise> felt_noise);

  Voicing voicing_;
  std::shared_ptr<const FeltNoise> felt_noise_;
  std::vector<ReedDesign> designs_;  // From lowest_key up. They refer to felt_noise_.
};

}  // namespace reedbar::piano
