#pragma once

// Linear algebra on J = I − K · di/dv. A template's `Size` is the group's, whose loops then unroll into straight scalar
// code, or 0 for any size, in vectors. For kernel files only: see dsp/isa.hpp.
#include <array>
#include <cmath>

#include "circuit/solver/columns.hpp"
#include "circuit/solver/group.hpp"

namespace reedbar::circuit {
namespace {

template <int Size>
[[gnu::always_inline]] inline int size_of(const Group& group) noexcept {
  return Size > 0 ? Size : group.size;
}

/// In a circuit without positive feedback each pivot is a return difference, about 1 or more, so no rows need swapping.
/// One that happens to vanish is replaced, which only bends that one Newton step.
[[gnu::always_inline]] inline double reciprocal_of_pivot(double pivot) noexcept {
  constexpr double smallest = 1e-7;
  if (std::abs(pivot) < smallest) [[unlikely]] {
    return 1 / smallest;
  }
  return 1 / pivot;
}

/// Factors J at the group's tangents. For one port or two that is its inverse, by Cramer's rule. For more it is L and
/// U, with the reciprocal of each pivot on the diagonal.
template <int Size>
[[gnu::always_inline]] inline void factor(Group& group) noexcept {
  std::array<std::array<double, Size>, Size> j;  // By columns.
  for (int i = 0; i < Size; ++i) {
    const int partner = Size == 1 ? i : group.members[i].partner;
    const double *own_ohms = &group.ohms[i * padded(Size)], *partner_ohms = &group.ohms[partner * padded(Size)];
    for (int row = 0; row < Size; ++row) j[i][row] = (row == i ? 1 : 0) - own_ohms[row] * group.tangents[i].siemens;
    if (partner == i) continue;
    for (int row = 0; row < Size; ++row) j[i][row] -= partner_ohms[row] * group.tangents[partner].partner_siemens;
  }
  if constexpr (Size == 1) {
    j[0][0] = 1 / j[0][0];
  } else if constexpr (Size == 2) {
    const double inverse = 1 / (j[0][0] * j[1][1] - j[1][0] * j[0][1]);
    j = {{{j[1][1] * inverse, -j[0][1] * inverse}, {-j[1][0] * inverse, j[0][0] * inverse}}};
  } else {
#pragma GCC unroll 6
    for (int i = 0; i < Size; ++i) {
      j[i][i] = reciprocal_of_pivot(j[i][i]);
      for (int row = i + 1; row < Size; ++row) j[i][row] *= j[i][i];
#pragma GCC unroll 6
      for (int later = i + 1; later < Size; ++later) {
        for (int row = i + 1; row < Size; ++row) j[later][row] -= j[i][row] * j[later][i];
      }
    }
  }
  for (int i = 0; i < Size; ++i) {
    for (int row = 0; row < Size; ++row) group.factors[i * Size + row] = j[i][row];
  }
}

/// Newton's step from the group's tangents, J⁻¹ · (p + K·i − v).
template <int Size>
[[gnu::always_inline]] inline void newton_step(const Group& group, const double* open_volts,
                                               double* __restrict step) noexcept {
  const double* factors = group.factors.data();
  for (int row = 0; row < Size; ++row) step[row] = open_volts[row] - group.tangents[row].volts;
  for (int i = 0; i < Size; ++i) {
    for (int row = 0; row < Size; ++row) step[row] += group.ohms[i * padded(Size) + row] * group.tangents[i].amperes;
  }
  if constexpr (Size == 2) {
    const double first = step[0], second = step[1];
    step[0] = factors[0] * first + factors[2] * second;
    step[1] = factors[1] * first + factors[3] * second;
  } else {
#pragma GCC unroll 6
    for (int i = 0; i < Size; ++i) {
      for (int row = i + 1; row < Size; ++row) step[row] -= factors[i * Size + row] * step[i];
    }
#pragma GCC unroll 6
    for (int i = Size - 1; i >= 0; --i) {
      step[i] *= factors[i * Size + i];
      for (int row = 0; row < i; ++row) step[row] -= factors[i * Size + row] * step[i];
    }
  }
}

/// Those rows of the identity's column `index`.
[[gnu::always_inline]] inline Doubles unit_rows(const Group& group, int index, int row) noexcept {
  return Doubles::load_unaligned(&group.impulse[group.impulse.size() / 2 + row - index]);
}

/// Gauss-Jordan elimination in product form: each column is replaced by the step that clears it. Unlike LU with its
/// triangles, this works on whole columns, which suits vector registers.
template <>
inline void factor<0>(Group& group) noexcept {
  const int size = group.size, rows = padded(size);
  double* factors = group.factors.data();
  for (int i = 0; i < size; ++i) {
    const int partner = group.members[i].partner;
    const double *own_ohms = &group.ohms[i * rows], *partner_ohms = &group.ohms[partner * rows];
    const double own_siemens = group.tangents[i].siemens, partner_siemens = group.tangents[partner].partner_siemens;
    for (int row = 0; row < rows; row += lanes) {
      const Doubles own = unit_rows(group, i, row) - load(own_ohms + row) * own_siemens;
      (own - load(partner_ohms + row) * partner_siemens).store_aligned(factors + i * rows + row);
    }
  }
  for (int i = 0; i < size; ++i) {
    double* column = factors + i * rows;
    const double pivot = column[i], inverse = group.pivot_reciprocals[i] = reciprocal_of_pivot(pivot);
    for (int row = 0; row < rows; row += lanes) {
      ((unit_rows(group, i, row) * pivot - load(column + row)) * inverse).store_aligned(column + row);
    }
    for (double* later = column + rows; later < factors + size * rows; later += rows) {
      add_scaled(later, later, column, later[i], rows);
    }
  }
}

/// After factor<0>(). `column` must be aligned and padded.
[[gnu::always_inline]] inline void divide_by_jacobian(const Group& group, double* __restrict column) noexcept {
  const int size = group.size, rows = padded(size);
  for (int i = 0; i < size; ++i) add_scaled(column, column, &group.factors[i * rows], column[i], rows);
  for (int i = 0; i < size; ++i) column[i] *= group.pivot_reciprocals[i];
}

/// `step` must be aligned, with room for a padded column.
template <>
inline void newton_step<0>(const Group& group, const double* open_volts, double* __restrict step) noexcept {
  const int size = group.size, rows = padded(size);
  for (int i = 0; i < rows; ++i) step[i] = i < size ? open_volts[i] - group.tangents[i].volts : 0;
  for (int row = 0; row < rows; row += row_padding) {
    Sum<row_padding> sum(step + row);
    for (int i = 0; i < size; ++i) sum.add(&group.ohms[i * rows + row], group.tangents[i].amperes);
    sum.store(step + row);
  }
  divide_by_jacobian(group, step);
}

/// After factor<0>().
inline bool determinant_is_negative(const Group& group) noexcept {
  bool negative = false;
  for (int i = 0; i < group.size; ++i) negative ^= group.pivot_reciprocals[i] < 0;
  return negative;
}

}  // namespace
}  // namespace reedbar::circuit
