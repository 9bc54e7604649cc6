#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "circuit/model/matrix.hpp"

namespace reedbar::circuit {

/// An index into Program::values.
using Place = std::uint16_t;

/// A bit for each block of ports. With more blocks than bits, some share one.
using BlockSet = std::uint64_t;

constexpr BlockSet set_of_block(int block) noexcept { return BlockSet{1} << block % 64; }

/// A sparse factorisation and its solution, written out as tables of arithmetic with no search or branch in them.
struct Program {
  static constexpr Place zero = 0, one = 1, first_free = row_padding;
  static constexpr int max_values = 1 << 16;
  static constexpr int terms_per_sum = 3;

  /// to = addend + scale · a · b.
  struct Product {
    double scale;
    Place to, addend, a, b;
  };

  struct Reciprocal {
    Place to, from;
  };

  /// So many products, and then so many reciprocals.
  struct Stage {
    BlockSet follows = 0;  // The blocks whose slopes they depend on.
    int products = 0, reciprocals = 0;
  };

  /// Two weighted sums that do not depend on each other, which fill the narrowest vector register.
  using SumPair = std::array<std::array<Place, 2>, terms_per_sum>;

  struct Factoring {
    std::vector<Stage> stages;
    std::vector<Product> products;
    std::vector<Reciprocal> reciprocals;
  };

  // These make the weights: first all that depends only on knobs and op-amps' regions, then the rest.
  Factoring for_settings, for_slopes;

  // Solving reads the weights in order, and writes its results in order.
  std::vector<SumPair> sums;
  int trial_sums = 0;  // Newton's method needs only so many; the rest can wait until it has converged.
  int first_weight = 0, first_result = 0;

  AlignedDoubles values;
};

}  // namespace reedbar::circuit
