#pragma once

#include "circuit/solver/runner.hpp"
#include "circuit/sparse/condensed.hpp"

// Which solver costs a circuit least, from its size alone. Not for the audio thread.
namespace reedbar::circuit {

bool sparse_is_cheaper(const Model& model, const Snapshot& rest);

/// Once the program is known: it may have filled in.
bool dense_is_far_cheaper(const Model& model, const Program& program);

bool matrices_are_cheaper(const Condensed& condensed, const Program& program, int lanes);

}  // namespace reedbar::circuit
