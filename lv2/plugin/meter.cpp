#include "plugin/meter.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace reedbar::lv2 {

float peak_of(const float* audio, std::size_t frames) noexcept {
  if (audio == nullptr) return 0;
  std::array<float, 8> lanes{};  // Independent maxima, which the compiler turns into vector code.
  std::size_t frame = 0;
  for (; frame + lanes.size() <= frames; frame += lanes.size()) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < lanes.size(); ++i) lanes[i] = std::max(lanes[i], std::abs(audio[frame + i]));
  }
  float peak = *std::max_element(lanes.begin(), lanes.end());
  for (; frame < frames; ++frame) peak = std::max(peak, std::abs(audio[frame]));
  return peak;
}

float Meter::update(float peak, std::size_t frames) noexcept {
  level_db_ = std::max(level_db_ - fall_db_per_frame_ * static_cast<float>(frames), meter_floor_db);
  if (peak > 0) level_db_ = std::clamp(20 * std::log10(peak), level_db_, meter_ceiling_db);
  return level_db_;
}

}  // namespace reedbar::lv2
