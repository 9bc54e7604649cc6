#include "piano/voiced_reeds.hpp"

#include <algorithm>

namespace reedbar::piano {

VoicedReeds::VoicedReeds(const Voicing& voicing, double sample_rate)
    : corrections_(voicing.corrections), plate_(voicing.plate), felt_noise_(sample_rate) {
  designs_.reserve(key_count);
  for (int key = lowest_key; key <= highest_key; ++key) designs_.push_back(design_reed(voicing, key, felt_noise_));
}

const ReedDesign& VoicedReeds::design(int key) const noexcept {
  return designs_[std::clamp(key, lowest_key, highest_key) - lowest_key];
}

}  // namespace reedbar::piano
