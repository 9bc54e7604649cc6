#pragma once

// Linear algebra on J = I − K · di/dv, for a group of `Size` ports, or of any number if `Size` is 0. With a known size
// the loops unroll into straight code. For kernel files only: see dsp/isa.hpp.
#include <cmath>

#include "circuit/solver/group.hpp"

namespace reedbar::circuit {
namespace {

/// In a circuit without positive feedback each pivot is a return difference, about 1 or more, so no rows need swapping.
/// One that happens to vanish is raised to this, which only bends that one Newton step.
constexpr double smallest_pivot = 1e-7;

template <int Size>
[[gnu::always_inline]] inline int size_of(const Group& group) noexcept {
  return Size > 0 ? Size : group.size;
}

/// Column `i` of J.
template <int Size>
[[gnu::always_inline]] inline void jacobian_column(const Group& group, int i, double* __restrict column) noexcept {
  const int size = size_of<Size>(group), partner = Size == 1 ? i : group.members[i].partner;
  const double *own_ohms = &group.ohms[i * size], *partner_ohms = &group.ohms[partner * size];
  for (int row = 0; row < size; ++row) column[row] = (row == i ? 1 : 0) - own_ohms[row] * group.tangents[i].siemens;
  if (partner == i) return;
  for (int row = 0; row < size; ++row) column[row] -= partner_ohms[row] * group.tangents[partner].partner_siemens;
}

/// Factors J at the group's tangents. For one port or two that is its inverse, by Cramer's rule. For more it is L and
/// U, with the reciprocal of each pivot on the diagonal.
template <int Size>
[[gnu::always_inline]] inline void factor(const Group& group, double* __restrict factors) noexcept {
  const int size = size_of<Size>(group);
#pragma GCC unroll 6
  for (int i = 0; i < size; ++i) jacobian_column<Size>(group, i, factors + i * size);
  if constexpr (Size == 1) {
    factors[0] = 1 / factors[0];
  } else if constexpr (Size == 2) {
    const double a = factors[0], c = factors[1], b = factors[2], d = factors[3], inverse = 1 / (a * d - b * c);
    factors[0] = d * inverse, factors[1] = -c * inverse, factors[2] = -b * inverse, factors[3] = a * inverse;
  } else {
#pragma GCC unroll 6
    for (int i = 0; i < size; ++i) {
      double* column = factors + i * size;
      double inverse = 1 / column[i];
      if (std::abs(column[i]) < smallest_pivot) [[unlikely]] {
        inverse = 1 / smallest_pivot;
      }
      column[i] = inverse;
      for (int row = i + 1; row < size; ++row) column[row] *= inverse;
#pragma GCC unroll 6
      for (int later = i + 1; later < size; ++later) {
        double* target = factors + later * size;
        for (int row = i + 1; row < size; ++row) target[row] -= column[row] * target[i];
      }
    }
  }
}

/// After factor<0>().
inline bool determinant_is_negative(const Group& group) noexcept {
  const double* factors = group.factors.data();

  bool negative = false;
  for (int i = 0; i < group.size; ++i) negative ^= factors[i * group.size + i] < 0;
  return negative;
}

/// Newton's step from the group's tangents, J⁻¹ · (p + K·i − v).
template <int Size>
[[gnu::always_inline]] inline void newton_step(const Group& group, const double* open_volts,
                                               double* __restrict step) noexcept {
  const int size = size_of<Size>(group);
  const double* factors = group.factors.data();
  for (int row = 0; row < size; ++row) step[row] = open_volts[row] - group.tangents[row].volts;
#pragma GCC unroll 6
  for (int i = 0; i < size; ++i) {
    for (int row = 0; row < size; ++row) step[row] += group.ohms[i * size + row] * group.tangents[i].amperes;
  }
  if constexpr (Size == 2) {
    const double first = step[0], second = step[1];
    step[0] = factors[0] * first + factors[2] * second;
    step[1] = factors[1] * first + factors[3] * second;
  } else {
#pragma GCC unroll 6
    for (int i = 0; i < size; ++i) {
      for (int row = i + 1; row < size; ++row) step[row] -= factors[i * size + row] * step[i];
    }
#pragma GCC unroll 6
    for (int i = size - 1; i >= 0; --i) {
      step[i] *= factors[i * size + i];
      for (int row = 0; row < i; ++row) step[row] -= factors[i * size + row] * step[i];
    }
  }
}

}  // namespace
}  // namespace reedbar::circuit
