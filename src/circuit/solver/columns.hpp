#pragma once

// Arithmetic on a Matrix's padded columns. For kernel files only: see dsp/isa.hpp.
#include <array>

#include "circuit/model/matrix.hpp"
#include "dsp/simd.hpp"

namespace reedbar::circuit {
namespace {

using dsp::Doubles;
inline constexpr int lanes = Doubles::size;
static_assert(row_padding % lanes == 0);

[[gnu::always_inline]] inline Doubles load(const double* values) noexcept { return Doubles::load_aligned(values); }

/// to = from + weight · column.
[[gnu::always_inline]] inline void add_scaled(double* to, const double* from, const double* column, double weight,
                                              int rows) noexcept {
  for (int row = 0; row < rows; row += lanes) (load(from + row) + load(column + row) * weight).store_aligned(to + row);
}

[[gnu::always_inline]] inline void scale(double* to, const double* from, double weight, int rows) noexcept {
  for (int row = 0; row < rows; row += lanes) (load(from + row) * weight).store_aligned(to + row);
}

/// Some neighbouring rows of a sum of columns.
template <int Height>
struct Sum {
  std::array<Doubles, Height / lanes> parts;

  [[gnu::always_inline]] explicit Sum(const double* column) noexcept {
    for (int i = 0; i < Height / lanes; ++i) parts[i] = load(column + i * lanes);
  }
  [[gnu::always_inline]] Sum(const double* column, double weight) noexcept {
    for (int i = 0; i < Height / lanes; ++i) parts[i] = load(column + i * lanes) * weight;
  }
  [[gnu::always_inline]] void add(const double* column, double weight) noexcept {
    for (int i = 0; i < Height / lanes; ++i) parts[i] += load(column + i * lanes) * weight;
  }
  [[gnu::always_inline]] void add(const Sum& other) noexcept {
    for (int i = 0; i < Height / lanes; ++i) parts[i] += other.parts[i];
  }
  [[gnu::always_inline]] void store(double* column) const noexcept {
    for (int i = 0; i < Height / lanes; ++i) parts[i].store_aligned(column + i * lanes);
  }
};

}  // namespace
}  // namespace reedbar::circuit
