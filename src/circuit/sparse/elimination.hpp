#pragma once

#include <optional>
#include <vector>

#include "circuit/sparse/flow_graph.hpp"

namespace reedbar::circuit {

struct Equation {
  Weights left;   // Of the unknowns.
  Weights right;  // Of the graph's signals.
};

/// Gaussian elimination, done once on weights that are not yet known. Returns each unknown's signal, or nothing if the
/// equations are singular or fill in too much. Not for the audio thread.
std::optional<std::vector<int>> eliminate(std::vector<Equation> equations, Tape& tape, FlowGraph& graph);

}  // namespace reedbar::circuit
