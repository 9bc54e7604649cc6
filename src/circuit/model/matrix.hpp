#pragma once

#include <cstddef>
#include <new>
#include <optional>
#include <vector>

namespace reedbar::circuit {

/// Columns are padded to a multiple of this many rows, which fills the widest vector register.
inline constexpr int row_padding = 4;

constexpr int padded(int rows) noexcept { return (rows + row_padding - 1) & -row_padding; }

template <class Value>
struct AlignedAllocator {
  using value_type = Value;
  static constexpr std::align_val_t cache_line{64};
  Value* allocate(std::size_t count) { return static_cast<Value*>(::operator new(count * sizeof(Value), cache_line)); }
  void deallocate(Value* values, std::size_t) noexcept { ::operator delete(values, cache_line); }
  bool operator==(const AlignedAllocator&) const = default;
};

using AlignedDoubles = std::vector<double, AlignedAllocator<double>>;

/// A dense matrix, stored by aligned columns. It starts as zeros. Only making and copying it allocate.
class Matrix {
 public:
  Matrix() = default;
  Matrix(int rows, int columns)
      : rows_(rows), columns_(columns), stride_(padded(rows)), values_(static_cast<std::size_t>(stride_) * columns) {}

  int rows() const noexcept { return rows_; }
  int columns() const noexcept { return columns_; }
  int stride() const noexcept { return stride_; }

  double* column(int index) noexcept { return values_.data() + index * stride_; }
  const double* column(int index) const noexcept { return values_.data() + index * stride_; }
  double& operator()(int row, int index) noexcept { return column(index)[row]; }
  double operator()(int row, int index) const noexcept { return column(index)[row]; }

 private:
  int rows_ = 0;
  int columns_ = 0;
  int stride_ = 0;
  AlignedDoubles values_;
};

/// The X for which `system` · X = `right_sides`, or nothing if `system` is singular. Not for the audio thread.
std::optional<Matrix> solve(Matrix system, Matrix right_sides);

}  // namespace reedbar::circuit
