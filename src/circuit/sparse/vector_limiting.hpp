#pragma once

// Takes a Newton step that is too long to trust, by the dense solver's rules. For kernel files only: see dsp/isa.hpp.
#include <algorithm>
#include <array>
#include <cmath>

#include "circuit/solver/limiting.hpp"
#include "circuit/sparse/sparse_work.hpp"
#include "circuit/sparse/vector_formula_ports.hpp"
#include "circuit/sparse/vector_program.hpp"

namespace reedbar::circuit {
namespace {

/// Leaves in `responses` how every port's voltage answers an ampere more in one of them.
inline void find_responses(SparseWork& work, int block, int lane) noexcept {
  const std::size_t count = work.responses.size();
  if (work.by_matrices) {
    const double* const column = &work.condensed.ohms[(block * lanes + lane) * count * lanes];
    for (std::size_t i = 0; i < count; ++i) store(work.responses[i], load(column + i * lanes));
    return;
  }
  answer_a_unit(work, work.given.port_amperes[row_padding * block + lane], work.program.trial_sums);
  for (std::size_t i = 0; i < count; ++i) store(work.responses[i], solved_volts(work.program, work.batches.blocks[i]));
}

/// As FormulaPorts::bend().
[[gnu::noinline]] inline void bend_step(SparseWork& work, const FormulaBatch& batch, int lane) noexcept {
  std::vector<PortBlock>& blocks = work.batches.blocks;
  std::array<double, Formula::max_inputs> step{}, response{};
  for (int i = 0; i < batch.inputs; ++i) {
    const PortBlock& block = blocks[batch.block + i];
    work.tangents[i] = {block.volts[lane], block.amperes[lane], block.kept_siemens[lane]};
    work.trials[i] = {.volts = unbounded};
    step[i] = block.step[lane];
  }
  FormulaPorts formula(work.model.ports[blocks[batch.block].ports[lane]], work.tangents.data(), work.trials.data());
  if (formula.follows_tangent(step.data())) return;
  find_responses(work, batch.block, lane);
  for (int i = 0; i < batch.inputs; ++i) response[i] = work.responses[batch.block + i][lane];
  const double amperes = formula.amperes_to_meet(step.data(), response.data());
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    store(blocks[i].step, load(blocks[i].step) + amperes * load(work.responses[i]));
  }
}

inline void bend_steps(SparseWork& work, FormulaBatch& batch) noexcept {
  const PortBlock* blocks = &work.batches.blocks[batch.block];
  if (trusts_step(batch, blocks)) return;
  const FormulaTrials trials = try_step(batch, blocks);
  const Doubles allowed = fair_error_of(batch, trials.value, trials.change);
  if (all(trials.error <= allowed)) return;
  Lanes excess{};
  store(excess, trials.error - allowed);
  for (int lane = batch.first_lane; lane < batch.end_lane; ++lane) {
    if (!(excess[lane] <= 0)) bend_step(work, batch, lane);
  }
}

[[gnu::noinline]] inline void limit_each_lane(SparseWork& work, int index, Doubles free_steps) noexcept {
  PortBlock& block = work.batches.blocks[index];
  Lanes free_volts;
  store(free_volts, free_steps);
  for (int lane = 0; lane < lanes; ++lane) {
    const double step = block.step[lane];
    if (!(std::abs(step) > free_volts[lane])) {
      block.volts[lane] += step;
      continue;
    }
    const Port& port = work.model.ports[block.ports[lane]];
    Tangent tangent{block.volts[lane]};
    diode_law(port, tangent);
    block.volts[lane] = limited_volts(port, tangent, step, port.paired() && index % 2 == 1, block.source_ohms[lane]);
  }
}

[[gnu::noinline]] inline void take_limited_steps(SparseWork& work) noexcept {
  for (FormulaBatch& batch : work.batches.formulas) bend_steps(work, batch);
  for_each_block<0>(work, [&](int i, PortBlock& block, PortBlock&) {
    const Doubles step = load(block.step), free_steps = max(load(block.free_step_volts), trusted_volts(block));
    if (any(abs(step) > free_steps)) return limit_each_lane(work, i, free_steps);
    store(block.volts, load(block.volts) + step);
  });
}

}  // namespace
}  // namespace reedbar::circuit
