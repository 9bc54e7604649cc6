#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace reedbar::effects {

/// Wright's omega function, the w for which w + ln w = x, which solves a diode behind a resistance. It is a cubic for
/// each 64th of an octave of x + `offset`, so the bits of that sum are the index. Any thread may read it.
class OmegaTable {
 public:
  static constexpr double offset = 20;

  /// Of x + `offset`. Below, omega is 1e-7; above, a silicon diode would have 185 V behind it.
  static constexpr double lowest = 4, highest = 4095;

  /// The first call makes the table, and is not for the audio thread.
  static const OmegaTable& get() noexcept;

  /// Omega of `sum` − `offset`, within 1e-6, for a sum from `lowest` to `highest`.
  [[gnu::always_inline]] double at(double sum) const noexcept {
    const Cubic& cubic = cubics_[(std::bit_cast<std::uint64_t>(sum) >> fraction_bits) - first_cell];
    return (cubic[0] + cubic[1] * sum) + (sum * sum) * (cubic[2] + cubic[3] * sum);
  }

 private:
  using Cubic = std::array<double, 4>;
  static constexpr int fraction_bits = 46;
  static constexpr std::uint64_t first_cell = std::bit_cast<std::uint64_t>(lowest) >> fraction_bits;
  static constexpr std::uint64_t last_cell = std::bit_cast<std::uint64_t>(highest) >> fraction_bits;

  OmegaTable() noexcept;

  alignas(32) std::array<Cubic, last_cell + 1 - first_cell> cubics_{};
};

}  // namespace reedbar::effects
