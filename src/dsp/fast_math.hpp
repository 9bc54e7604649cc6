#pragma once

#include <bit>
#include <cstdint>
#include <numbers>

// Exponential and logarithm without branches or library calls, for inner loops. Any thread may call them.
namespace reedbar::dsp {

/// e^x within 2e-7 of itself, for x from −700 to 700. `Real` is double, or a vector of doubles with `Bits` the vector
/// of as many 64-bit integers.
template <class Real, class Bits = std::uint64_t>
[[gnu::always_inline]] inline Real fast_exp(Real x) noexcept {
  // Adding this leaves the nearest integer, plus the exponent's bias, in the lowest bits.
  constexpr double rounder = 0x1.8p52 + 1023;
  const Real rounded = x * std::numbers::log2e + rounder;
  const Real r = x - (rounded - rounder) * std::numbers::ln2;
  // Taylor's series, grouped as Estrin does for a short chain of dependent operations.
  const Real r2 = r * r;
  const Real low = (r + 1.0) + r2 * (r * (1.0 / 6) + 0.5);
  const Real high = (r * (1.0 / 120) + 1.0 / 24) + r2 * (1.0 / 720);
  return (low + (r2 * r2) * high) * std::bit_cast<Real>(std::bit_cast<Bits>(rounded) << 52);
}

/// ln x within 4e-6, for positive normal x.
[[gnu::always_inline]] inline double fast_log(double x) noexcept {
  // Splits x into a power of two and a factor between √½ and √2.
  const auto bits = std::bit_cast<std::int64_t>(x);
  const std::int64_t octaves = (bits - std::bit_cast<std::int64_t>(std::numbers::sqrt2 / 2)) >> 52;
  const auto factor = std::bit_cast<double>(bits - (octaves << 52));
  const double t = (factor - 1) / (factor + 1);
  const double t2 = t * t;
  return static_cast<double>(octaves) * std::numbers::ln2 + t * (2 + t2 * (2.0 / 3 + t2 * 0.4));
}

}  // namespace reedbar::dsp
