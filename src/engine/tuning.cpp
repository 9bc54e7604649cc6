#include "engine/tuning.hpp"

#include "dsp/units.hpp"

namespace reedbar {

Tuning Tuning::equal_temperament() noexcept {
  Tuning tuning{};
  for (std::size_t key = 0; key < tuning.hz.size(); ++key) tuning.hz[key] = dsp::hz_from_key(static_cast<double>(key));
  return tuning;
}

}  // namespace reedbar
