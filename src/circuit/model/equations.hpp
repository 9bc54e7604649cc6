#pragma once

#include "circuit/model/matrix.hpp"
#include "circuit/model/network.hpp"

// From a network's sparse terms to dense matrices, whose row and column 0 are ground's. Not for the audio thread.
namespace reedbar::circuit {

/// Adds `gain` · `path` · `reading`ᵀ to the block that starts at that row and column. Ground takes no part.
inline void stamp(Matrix& matrix, const Terms& path, const Terms& reading, double gain, int row = 0, int column = 0) {
  for (const Term& equation : path) {
    for (const Term& term : reading) {
      if (equation.unknown == ground || term.unknown == ground) continue;
      matrix(row + equation.unknown, column + term.unknown) += gain * equation.weight * term.weight;
    }
  }
}

inline void add_to_column(Matrix& matrix, int column, const Terms& terms, double gain) {
  for (const Term& term : terms) {
    if (term.unknown != ground) matrix(term.unknown, column) += gain * term.weight;
  }
}

/// The network's couplings, plus `per_second` times its reactances.
inline Matrix system_matrix(const Network& network, double per_second) {
  Matrix system(network.unknown_count, network.unknown_count);
  system(ground, ground) = 1;
  for (const auto& coupling : network.couplings) stamp(system, coupling.path, coupling.reading, coupling.gain);
  for (const auto& part : network.reactances) {
    stamp(system, part.path(), part.terms, part.gain(per_second));
  }
  return system;
}

}  // namespace reedbar::circuit
