#pragma once

// Keeps a Condensed's port resistances in step with the kept slopes. For kernel files only: see dsp/isa.hpp.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "circuit/sparse/condensed.hpp"
#include "circuit/sparse/vector_math.hpp"

namespace reedbar::circuit {
namespace {

/// Each update leaves its rounding in the port resistances, so after this many they are made afresh.
inline constexpr int most_updates = 4096;

// An update that raises a port's loop gain by more than the first factor needs care with its digits; one that lowers
// it so much has lost some. Past the second there are too few left.
inline constexpr double large_gain_change = 100, most_gain_change = 1e8;

/// The change in a port's current for each volt on the port in that seat.
struct SlopeChange {
  int seat;
  double siemens;
};

/// As update_ohms(). A port that turns stiff keeps only a trace of its resistances, which subtraction would
/// bury in rounding, so its row is had by scaling.
[[gnu::noinline]] inline void update_with_care(Condensed& condensed, int seats, SlopeChange own, SlopeChange other,
                                               double share) noexcept {
  const double size = std::abs(share);
  if (!(size > 1 / most_gain_change && size < most_gain_change)) condensed.is_spoilt = true;
  // What is lost counts as so many updates.
  if (size > 1) condensed.updates += static_cast<int>(std::min(size / large_gain_change, 1.0 * most_updates));
  alignas(Lanes) std::array<double, Condensed::most_blocks * lanes> answer;
  std::copy_n(&condensed.ohms[own.seat * seats], seats, answer.begin());
  if (std::abs(other.siemens * answer[other.seat]) > std::abs(own.siemens * answer[own.seat])) std::swap(own, other);
  for (int i = 0; i < seats; ++i) {
    double* const column = &condensed.ohms[i * seats];
    const double gain = (own.siemens * column[own.seat] + other.siemens * column[other.seat]) * share;
    add_scaled(column, column, answer.data(), gain, seats);
    if (size < 1) column[own.seat] = (gain - other.siemens * column[other.seat]) / own.siemens;
  }
}

/// Puts one port's new slopes into the port resistances, by Sherman and Morrison's formula.
template <int Blocks>
[[gnu::always_inline]] inline void update_ohms(Condensed& condensed, int seat, double own, double other) noexcept {
  constexpr int seats = Blocks * lanes;
  double* const ohms = condensed.ohms.data();
  const int partner = partner_of(seat / lanes, Blocks) * lanes + seat % lanes;
  const double* const answer = ohms + seat * seats;
  const double share = 1 / (1 - own * answer[seat] - other * answer[partner]), size = std::abs(share);
  ++condensed.updates;
  if (!(size > 1 / large_gain_change && size < large_gain_change)) [[unlikely]] {
    return update_with_care(condensed, seats, {seat, own}, {partner, other}, share);
  }
  std::array<Doubles, Blocks> parts;
  for (int i = 0; i < Blocks; ++i) parts[i] = load(answer + i * lanes) * share;
#pragma GCC unroll 4
  for (double* column = ohms; column < ohms + seats * seats; column += seats) {
    const Doubles gain = Doubles(column[seat]) * own + Doubles(column[partner]) * other;
    for (int i = 0; i < Blocks; ++i) (load(column + i * lanes) + parts[i] * gain).store_aligned(column + i * lanes);
  }
}

}  // namespace
}  // namespace reedbar::circuit
