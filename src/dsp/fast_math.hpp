#pragma once

#include <bit>
#include <cstdint>
#include <numbers>

// Exponential and logarithm without branches or library calls, for inner loops. Any thread may call them.
namespace reedbar::dsp {

/// e^x within 2e-7 of itself, for x from −700 to 700.
[[gnu::always_inline]] inline double fast_exp(double x) noexcept {
  // Adding this leaves the nearest integer, plus the exponent's bias, in the lowest bits.
  constexpr double rounder = 0x1.8p52 + 1023;
  const double rounded = x * std::numbers::log2e + rounder;
  const double r = x - (rounded - rounder) * std::numbers::ln2;
  // Taylor's series, grouped as Estrin does for a short chain of dependent operations.
  const double r2 = r * r;
  const double low = (r + 1) + r2 * (r * (1.0 / 6) + 0.5);
  const double high = (r * (1.0 / 120) + 1.0 / 24) + r2 * (1.0 / 720);
  return (low + (r2 * r2) * high) * std::bit_cast<double>(std::bit_cast<std::uint64_t>(rounded) << 52);
}

/// e^x − 1 for small x, in half the time: within 3e-5 · x⁸, for x from −1.2 to 1.2.
[[gnu::always_inline]] inline double small_expm1(double x) noexcept {
  const double x2 = x * x;
  const double high = (1.0 / 24 + x * (1.0 / 120)) + x2 * (1.0 / 720 + x * (1.0 / 5040));
  return (x + x2 * (0.5 + x * (1.0 / 6))) + (x2 * x2) * high;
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
