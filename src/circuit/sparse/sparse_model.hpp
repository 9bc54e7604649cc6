#pragma once

#include <optional>
#include <span>
#include <vector>

#include "circuit/model/model.hpp"
#include "circuit/sparse/batches.hpp"
#include "circuit/sparse/port_memory.hpp"
#include "circuit/sparse/program.hpp"

namespace reedbar::circuit {

/// Where a step leaves its results, among a Program's values.
struct Readings {
  Span next_states;
  std::vector<Place> outputs, demands, watched;
};

/// One step of a network's node equations, with each device replaced by a line: a slope, and a current at no voltage.
/// It has the states, ports and outputs of the Model that it is made from.
struct SparseModel {
  /// Where the program finds what it is given. What belongs to a port is at `row_padding` · block + lane.
  struct Given {
    // Solving reads these. The last three have no gaps between them.
    Span port_amperes, rail_volts;
    int supplies;
    Span inputs, states;

    // Factoring reads these.
    Span port_siemens, partner_siemens;
    Span op_amp_gains;  // 1 between the rails, and 0 on one.
    Span variable_siemens;
  };

  Batches batches;
  StateHomes homes;
  Given given{};
  Program program;
  Readings results;
};

/// Takes a discrete_model() with its network and rate, and the ports' voltages at rest. Gives nothing if the equations
/// do not stay sparse. Not for the audio thread.
std::optional<SparseModel> sparse_model(const Network& network, const Model& model, double sample_rate,
                                        std::span<const double> resting_volts, int lanes);

}  // namespace reedbar::circuit
