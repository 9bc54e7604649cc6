#pragma once

// Factors and inverts J = I − K · di/dv for a group of `Size` ports, or of any number if `Size` is 0.
// For kernel files only: see dsp/isa.hpp.
#include <cmath>
#include <utility>

#include "circuit/solver/columns.hpp"
#include "circuit/solver/group.hpp"

namespace reedbar::circuit {
namespace {

template <int Size>
[[gnu::always_inline]] inline int size_of(const Group& group) noexcept {
  return Size > 0 ? Size : group.size;
}

/// Cramer's rule.
[[gnu::always_inline]] inline void invert_pair(Group& group) noexcept {
  const Tangent& first = group.tangents[0];
  const Tangent& second = group.tangents[1];
  const double* left = group.ohms.column(0);
  const double* right = group.ohms.column(1);
  const double a = 1 - left[0] * first.siemens - right[0] * second.partner_siemens;
  const double b = -left[0] * first.partner_siemens - right[0] * second.siemens;
  const double c = -left[1] * first.siemens - right[1] * second.partner_siemens;
  const double d = 1 - left[1] * first.partner_siemens - right[1] * second.siemens;
  const double inverse = 1 / (a * d - b * c);
  double* entries = group.factors.column(0);
  entries[0] = d * inverse;
  entries[1] = -b * inverse;
  entries[2] = -c * inverse;
  entries[3] = a * inverse;
}

template <int Size>
[[gnu::always_inline]] inline void fill_jacobian(Group& group) noexcept {
  const int size = size_of<Size>(group);
  for (int i = 0; i < size; ++i) {
    const int partner = group.members[i].partner;
    const double* unit = group.identity.column(i);
    const double* own_ohms = group.ohms.column(i);
    const double* partner_ohms = group.ohms.column(partner);
    const double own_siemens = group.tangents[i].siemens;
    const double partner_siemens = group.tangents[partner].partner_siemens;
    double* column = group.factors.column(i);
    for (int row = 0; row < padded(size); row += lanes) {
      const Doubles own = load(unit + row) - load(own_ohms + row) * own_siemens;
      (own - load(partner_ohms + row) * partner_siemens).store_aligned(column + row);
    }
  }
}

/// Gauss-Jordan elimination with partial pivoting, in product form: each column is replaced by the step that clears it.
/// Unlike LU with its row swaps and triangles, this works on whole columns alone, which suits vector registers.
template <int Size>
[[gnu::always_inline]] inline void eliminate(Group& group) noexcept {
  const int size = size_of<Size>(group);
  const int rows = padded(size);
  int* pivot_rows = group.pivot_rows.data();
  for (int i = 0; i < size; ++i) pivot_rows[i] = i;
  for (int i = 0; i < size; ++i) {
    double* column = group.factors.column(i);
    // A pivot need only be within a factor of the largest. Few then change, and the branch is predictable.
    for (int other = i + 1; other < size; ++other) {
      if (std::abs(column[pivot_rows[other]]) > 1e3 * std::abs(column[pivot_rows[i]])) [[unlikely]] {
        std::swap(pivot_rows[i], pivot_rows[other]);
      }
    }
    const int pivot_row = pivot_rows[i];
    const double inverse = 1 / column[pivot_row];
    const double* unit = group.identity.column(pivot_row);
    for (int row = 0; row < rows; row += lanes) {
      ((load(unit + row) - load(column + row)) * inverse).store_aligned(column + row);
    }
    for (int later = i + 1; later < size; ++later) {
      double* target = group.factors.column(later);
      add_scaled(target, target, column, target[pivot_row], rows);
    }
  }
}

/// Factors the Jacobian at the group's tangents.
template <int Size>
[[gnu::always_inline]] inline void factor(Group& group) noexcept {
  if constexpr (Size == 1) {
    group.factors(0, 0) = 1 / (1 - group.ohms(0, 0) * group.tangents[0].siemens);
  } else if constexpr (Size == 2) {
    invert_pair(group);
  } else {
    fill_jacobian<Size>(group);
    eliminate<Size>(group);
  }
}

/// Newton's step, J⁻¹ · (p + K·i − v), from the group's tangents. `scratch` has room for a padded column.
template <int Size>
[[gnu::always_inline]] inline void newton_step(const Group& group, const double* open_volts, double* scratch,
                                               double* step) noexcept {
  const int size = size_of<Size>(group);
  const Tangent* tangents = group.tangents.data();
  const double* inverse = group.factors.column(0);
  for (int i = 0; i < (Size == 1 || Size == 2 ? size : padded(size)); ++i) {
    scratch[i] = i < size ? open_volts[i] - tangents[i].volts : 0;
  }
  if constexpr (Size == 1) {
    step[0] = inverse[0] * (scratch[0] + group.ohms(0, 0) * tangents[0].amperes);
  } else if constexpr (Size == 2) {
    for (int i = 0; i < 2; ++i) {
      scratch[i] = scratch[i] + group.ohms(i, 0) * tangents[0].amperes + group.ohms(i, 1) * tangents[1].amperes;
    }
    step[0] = inverse[0] * scratch[0] + inverse[1] * scratch[1];
    step[1] = inverse[2] * scratch[0] + inverse[3] * scratch[1];
  } else {
    const int rows = padded(size);
    for (int i = 0; i < size; ++i) add_scaled(scratch, scratch, group.ohms.column(i), tangents[i].amperes, rows);
    for (int i = 0; i < size; ++i) {
      add_scaled(scratch, scratch, group.factors.column(i), scratch[group.pivot_rows[i]], rows);
    }
    for (int i = 0; i < size; ++i) step[i] = scratch[group.pivot_rows[i]];
  }
}

}  // namespace
}  // namespace reedbar::circuit
