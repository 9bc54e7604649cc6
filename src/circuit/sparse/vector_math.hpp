#pragma once

// Functions of whole vectors, without branches or library calls. For kernel files only: see dsp/isa.hpp.
#include <bit>
#include <cstdint>
#include <numbers>

#include "circuit/solver/columns.hpp"
#include "circuit/sparse/batches.hpp"

namespace reedbar::circuit {
namespace {

using Mask = Doubles::batch_bool_type;
using Bits = std::uint64_t __attribute__((vector_size(sizeof(Doubles))));

[[gnu::always_inline]] inline Doubles load(const Lanes& from) noexcept { return load(from.data()); }
[[gnu::always_inline]] inline void store(Lanes& to, Doubles from) noexcept { from.store_aligned(to.data()); }
[[gnu::always_inline]] inline Doubles at_least(Doubles x, double least) noexcept { return max(x, Doubles(least)); }
[[gnu::always_inline]] inline Doubles at_most(Doubles x, double most) noexcept { return min(x, Doubles(most)); }
[[gnu::always_inline]] inline Mask all_lanes() noexcept { return Doubles(0.0) == Doubles(0.0); }
[[gnu::always_inline]] inline Mask is_set(const Lanes& flags) noexcept { return load(flags) > Doubles(0.0); }

[[gnu::always_inline]] inline void store_where(Mask mask, Lanes& to, Doubles from) noexcept {
  store(to, select(mask, from, load(to)));
}

/// e^x, for x from −700 to 700. It is dsp::fast_exp() unless `Exact`, and then within 1e-13 of itself.
template <bool Exact>
[[gnu::always_inline]] inline Doubles vector_exp(Doubles x) noexcept {
  constexpr double rounder = 0x1.8p52 + 1023;
  const Doubles rounded = x * std::numbers::log2e + rounder;
  const Doubles r = x - (rounded - rounder) * std::numbers::ln2;
  const Doubles r2 = r * r, r4 = r2 * r2;
  const Doubles low = (r + 1.0) + r2 * (r * (1.0 / 6) + 0.5);
  Doubles high = r * (1.0 / 120) + 1.0 / 24;
  if constexpr (Exact) {
    const Doubles highest = (r * (1.0 / 362880) + 1.0 / 40320) + r2 * (r * (1.0 / 39916800) + 1.0 / 3628800);
    high = (high + r2 * (r * (1.0 / 5040) + 1.0 / 720)) + r4 * highest;
  } else {
    high += r2 * (1.0 / 720);
  }
  return (low + r4 * high) * std::bit_cast<Doubles>(std::bit_cast<Bits>(rounded) << 52);
}

/// ln((1 + t) / (1 − t)), within 1e-13 of itself for t up to 0.172.
[[gnu::always_inline]] inline Doubles log_of_ratio(Doubles t) noexcept {
  const Doubles t2 = t * t, t4 = t2 * t2;
  const Doubles low = (t2 * (2.0 / 3) + 2.0) + t4 * (t2 * (2.0 / 7) + 2.0 / 5);
  const Doubles high = (t2 * (2.0 / 11) + 2.0 / 9) + t4 * (t2 * (2.0 / 15) + 2.0 / 13);
  return t * (low + (t4 * t4) * high);
}

/// ln x within 1e-13, for positive normal x.
[[gnu::always_inline]] inline Doubles vector_log(Doubles x) noexcept {
  // Splits x into a power of two and a factor between √½ and √2.
  constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
  const auto bits = std::bit_cast<Bits>(x);
  const Bits exponent = (bits + (one - std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2))) >> 52;
  const auto factor = std::bit_cast<Doubles>(bits - (exponent << 52) + one);
  const Doubles octaves = std::bit_cast<Doubles>(exponent | std::bit_cast<std::uint64_t>(0x1p52)) - (0x1p52 + 1023);
  return octaves * std::numbers::ln2 + log_of_ratio((factor - 1.0) / (factor + 1.0));
}

/// For a positive normal base.
[[gnu::always_inline]] inline Doubles vector_power(Doubles base, Doubles exponent) noexcept {
  return vector_exp<true>(at_most(at_least(exponent * vector_log(base), -700), 700));
}

/// e^−|x|.
[[gnu::always_inline]] inline Doubles tail_of(Doubles x) noexcept { return vector_exp<true>(at_least(-abs(x), -700)); }

struct Softplus {
  Doubles value, slope;
};

/// ln(1 + e^x), which keeps its digits however small it is.
[[gnu::always_inline]] inline Softplus vector_softplus(Doubles x) noexcept {
  const Doubles tail = tail_of(x);
  const auto halve = tail > Doubles(std::numbers::sqrt2 - 1);
  const Doubles t = select(halve, tail - 1.0, tail) / select(halve, tail + 3.0, tail + 2.0);
  return {at_least(x, 0) + select(halve, Doubles(std::numbers::ln2), Doubles(0.0)) + log_of_ratio(t),
          select(x > Doubles(0.0), Doubles(1.0), tail) / (1.0 + tail)};
}

}  // namespace
}  // namespace reedbar::circuit
