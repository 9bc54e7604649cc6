#include "piano/voiced_reeds.hpp"

#include <algorithm>
#include <utility>

namespace reedbar::piano {

VoicedReeds::VoicedReeds(const Voicing& voicing, double sample_rate)
    : VoicedReeds(voicing, std::make_shared<const FeltNoise>(sample_rate)) {}

VoicedReeds::VoicedReeds(const Voicing& voicing, const VoicedReeds& other) : VoicedReeds(voicing, other.felt_noise_) {}

VoicedReeds::VoicedReeds(const Voicing& voicing, std::shared_ptr<const FeltNoise> felt_noise)
    : voicing_(voicing), felt_noise_(std::move(felt_noise)) {
  designs_.reserve(key_count);
  for (int key = lowest_key; key <= highest_key; ++key) designs_.push_back(design_reed(voicing, key, *felt_noise_));
}

const ReedDesign& VoicedReeds::design(int key) const noexcept {
  return designs_[std::clamp(key, lowest_key, highest_key) - lowest_key];
}

}  // namespace reedbar::piano
