#pragma once

#include <cstddef>

#include "catalogue.hpp"

namespace reedbar::lv2 {

/// The largest magnitude, leaving out NaN; 0 for a null buffer. Any thread.
float peak_of(const float* audio, std::size_t frames) noexcept;

/// A peak meter that falls slowly, because a window sees only a few of its values each second. Audio thread.
class Meter {
 public:
  explicit Meter(double sample_rate) noexcept : fall_db_per_frame_(fall_db_per_s / static_cast<float>(sample_rate)) {}

  /// Takes one block's peak and returns the reading in dBFS.
  float update(float peak, std::size_t frames) noexcept;

 private:
  static constexpr float fall_db_per_s = 30;

  float fall_db_per_frame_;
  float level_db_ = meter_floor_db;
};

}  // namespace reedbar::lv2
