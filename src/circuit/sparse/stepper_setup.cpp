// Gives a Stepper its sparse solver, if that proves sound. Not for the audio thread.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "circuit/sparse/choice.hpp"
#include "circuit/sparse/stepper.hpp"

namespace reedbar::circuit {

void Stepper::use_sparse(const Network& network, double step_rate, const Snapshot& rest) {
  const Model& model = dense_.model();
  std::optional<SparseModel> compiled =
      sparse_model(network, model, step_rate, rest.port_volts, REEDBAR_KERNEL(batch_lanes, isa_)());
  if (!compiled) return;
  sparse_ = std::make_unique<SparseWork>(std::move(*compiled), model);
  for (int i = 0; i < model.rows.variables.count; ++i) {
    const double ohms = std::abs(model.matrix(model.rows.variables[i], model.columns.variables[i]));
    siemens_around_.push_back(std::max(1 / (ohms + 1e-6) - model.midway_siemens[i], 0.0));
  }
  set_resistors();
  if (!sparse_agrees(rest)) sparse_.reset();
}

void Stepper::drop_sparse_if_dear() {
  if (sparse_ && dense_is_far_cheaper(dense_.model(), sparse_->program)) sparse_.reset();
}

void Stepper::add_matrices(const Snapshot& rest, bool only_if_cheaper) {
  if (!sparse_) return;
  const int lanes = REEDBAR_KERNEL(batch_lanes, isa_)();
  std::optional<Condensed> room = room_to_condense(*sparse_, lanes);
  if (!room || (only_if_cheaper && !matrices_are_cheaper(*room, sparse_->program, lanes))) return;
  sparse_->condensed = std::move(*room);
  // Matrices that cannot make the first step from rest would seldom make any.
  if (!sparse_agrees(rest) || (only_if_cheaper && condensed_steps() == 0)) sparse_->condensed = {};
  sparse_->condensed.steps = 0;
}

/// The order of elimination is fixed beforehand, and so might lose digits that the dense solver's pivoting keeps.
/// Enormous gain magnifies either one's rounding, so they may also differ by what a trace of input changes.
bool Stepper::sparse_agrees(const Snapshot& rest) {
  constexpr double tolerance = 1e-6;
  constexpr float trace_volts = 1e-9F;
  const auto outcome = [&](const Snapshot& state, double output_volts) {
    std::vector<double> values(state.port_volts.begin(), state.port_volts.end());
    for (const int i : sparse_->homes.in_program()) values.push_back(state.states[i]);
    values.push_back(output_volts);
    return values;
  };
  std::vector<std::vector<double>> wanted;
  for (float volts : {0.0F, trace_volts}) {
    restore(rest);
    // A circuit that leaps from its rest gives nothing to compare.
    if (dense_.run(&volts, 1) == 0) return true;
    wanted.push_back(outcome(dense_.snapshot(), dense_.outputs()[0]));
  }
  if (float volts = 0; run_sparse_steps_(*sparse_, &volts, 1) == 0) return true;
  read_sparse_state();
  const std::vector<double> found = outcome({states_, port_volts_, {}}, sparse_->output_volts[0]);
  for (std::size_t i = 0; i < found.size(); ++i) {
    const double allowed = tolerance * (1 + std::abs(wanted[0][i])) + std::abs(wanted[1][i] - wanted[0][i]);
    if (!(std::abs(found[i] - wanted[0][i]) <= allowed)) return false;
  }
  return true;
}

}  // namespace reedbar::circuit
