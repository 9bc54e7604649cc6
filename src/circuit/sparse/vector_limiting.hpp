#pragma once

// Takes a Newton step that is too long to trust, by the dense solver's rules. For kernel files only: see dsp/isa.hpp.
#include <algorithm>
#include <array>
#include <cmath>

#include "circuit/solver/limiting.hpp"
#include "circuit/sparse/sparse_work.hpp"
#include "circuit/sparse/vector_formula.hpp"
#include "circuit/sparse/vector_program.hpp"

namespace reedbar::circuit {
namespace {

/// Leaves in `responses` how every port's voltage answers an ampere more in one of them.
inline void find_responses(SparseWork& work, int block, int lane) noexcept {
  double* const driven = work.at(work.given.port_amperes);
  const int count = work.given.supplies + 1 - work.given.port_amperes.first;
  std::copy_n(driven, count, work.set_aside.begin());
  std::fill_n(driven, count, 0.0);
  driven[row_padding * block + lane] = 1;
  run_trial_sums(work.program);
  std::copy_n(work.set_aside.begin(), count, driven);
  for (std::size_t i = 0; i < work.responses.size(); ++i) {
    store(work.responses[i], solved_volts(work.program, work.batches.blocks[i]));
  }
}

/// As FormulaPorts::bend().
[[gnu::noinline]] inline void bend_step(SparseWork& work, const FormulaBatch& batch, int lane) noexcept {
  std::vector<PortBlock>& blocks = work.batches.blocks;
  std::array<double, Formula::max_inputs> step{}, response{};
  for (int i = 0; i < batch.inputs; ++i) {
    const PortBlock& block = blocks[batch.block + i];
    const double kept_siemens = work.at(work.given.port_siemens)[row_padding * (batch.block + i) + lane];
    work.tangents[i] = {block.volts[lane], block.amperes[lane], kept_siemens};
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
  const FormulaTrials trials = try_step(batch, blocks);
  const Doubles allowed =
      FormulaPorts::smooth_share * abs(trials.change) + tolerance_of(batch, trials.value, FormulaPorts::rough_share);
  if (all(trials.error <= allowed)) return;
  Lanes excess{};
  store(excess, trials.error - allowed);
  for (int lane = 0; lane < blocks->count; ++lane) {
    if (!(excess[lane] <= 0)) bend_step(work, batch, lane);
  }
}

[[gnu::noinline]] inline void limit_each_lane(const SparseWork& work, PortBlock& block) noexcept {
  for (int lane = 0; lane < block.count; ++lane) {
    const Port& port = work.model.ports[block.ports[lane]];
    const double step = block.step[lane];
    Tangent tangent{block.volts[lane]};
    if (std::abs(step) < std::max(block.trusted_volts[lane], free_step_in_units * port.forward.unit_volts)) {
      block.volts[lane] += step;
      continue;
    }
    diode_law(port, tangent);
    block.volts[lane] = limited_volts(port, tangent, step, block.partner < 0, block.source_ohms[lane]);
  }
  std::fill(block.volts.begin() + block.count, block.volts.end(), block.volts[0]);
}

inline void take_limited_steps(SparseWork& work) noexcept {
  for (FormulaBatch& batch : work.batches.formulas) bend_steps(work, batch);
  for (PortBlock& block : work.batches.blocks) {
    const Doubles step = load(block.step), length = abs(step);
    if (block.of_formula || all((length < load(block.trusted_volts)) |
                                (length * load(block.junction.per_volt) < Doubles(free_step_in_units)))) {
      store(block.volts, load(block.volts) + step);
    } else {
      limit_each_lane(work, block);
    }
  }
}

}  // namespace
}  // namespace reedbar::circuit
