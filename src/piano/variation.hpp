#pragma once

#include <cstdint>

#include "piano/beam.hpp"

namespace reedbar::piano {

/// A number from −1 to 1 that looks random, but is always the same for the same arguments.
constexpr float scatter(int series, int index) noexcept {
  // The finaliser of MurmurHash3.
  auto bits = static_cast<std::uint32_t>(series) * 0x9E3779B9U + static_cast<std::uint32_t>(index);
  bits = (bits ^ (bits >> 16)) * 0x85EBCA6BU;
  bits = (bits ^ (bits >> 13)) * 0xC2B2AE35U;
  return static_cast<float>((bits ^ (bits >> 16)) >> 8) / (1 << 23) - 1;
}

/// How one key differs from its neighbours: solder, alignment and felt. Each value is a factor, and `age` widens it.
/// Only the pitch's spread has a source; the others are estimates.
class Variation {
 public:
  explicit Variation(int key) noexcept : pitch_(scatter(key, 0)), swing_(scatter(key, 1)), loss_(scatter(key, 2)) {
    for (int mode = 0; mode < mode_count; ++mode) levels_[mode] = scatter(key, 3 + mode);
  }

  /// ±2.5 cents when new, inside the factory's ±3 (US patent 2,919,616); ±12 cents at worst.
  double pitch(float age) const noexcept { return 1 + pitch_ * (0.00144 + 0.0055 * age); }
  float level(int mode, float age) const noexcept {
    return 1 + levels_[mode] * ((mode == 0 ? 0.03F : 0.08F) + 0.15F * age);
  }
  float swing(float age) const noexcept { return 1 + swing_ * 0.3F * age; }
  float loss(float age) const noexcept { return 1 + loss_ * 0.3F * age; }

 private:
  float pitch_, swing_, loss_;
  PerMode levels_{};
};

}  // namespace reedbar::piano
