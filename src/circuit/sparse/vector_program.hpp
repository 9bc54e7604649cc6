#pragma once

// Solves a step with a Program. For kernel files only: see dsp/isa.hpp.
#include <algorithm>
#include <bit>
#include <cstddef>
#include <utility>

#include "circuit/sparse/vector_blocks.hpp"

namespace reedbar::circuit {
namespace {

/// Leaves out the stages that follow only `unchanged` blocks.
[[gnu::noinline]] inline void run_factoring(const Program::Factoring& part, double* values,
                                            BlockSet unchanged = 0) noexcept {
  const Program::Product* product = part.products.data();
  const Program::Reciprocal* reciprocal = part.reciprocals.data();
  for (const Program::Stage& stage : part.stages) {
    if (unchanged != 0 && (stage.follows & ~unchanged) == 0) {
      product += stage.products;
      reciprocal += stage.reciprocals;
      continue;
    }
#pragma GCC unroll 2
    for (const auto* end = product + stage.products; product < end; ++product) {
      values[product->to] = values[product->addend] + product->scale * values[product->a] * values[product->b];
    }
    for (const auto* end = reciprocal + stage.reciprocals; reciprocal < end; ++reciprocal) {
      values[reciprocal->to] = 1 / values[reciprocal->from];
    }
  }
}

using Pair = double __attribute__((vector_size(2 * sizeof(double)), may_alias));

[[gnu::noinline]] inline void run_sums(Program& program, std::size_t first, std::size_t end) noexcept {
  double* const values = program.values.data();
  const Pair* weights = reinterpret_cast<const Pair*>(values + program.first_weight) + first * Program::terms_per_sum;
  Pair* results = reinterpret_cast<Pair*>(values + program.first_result) + first;
  const Program::SumPair* const sums = program.sums.data();
#pragma GCC unroll 2
  for (std::size_t pair = first; pair < end; ++pair) {
    const Program::SumPair& from = sums[pair];
    const auto term = [&](int i) { return Pair{values[from[i][0]], values[from[i][1]]}; };
    Pair sum = weights[0] * term(0);
    for (int i = 1; i < Program::terms_per_sum; ++i) sum += weights[i] * term(i);
    *results++ = sum;
    weights += Program::terms_per_sum;
  }
}

/// Runs so many sums with 1 at that place, and nothing else given.
inline void answer_a_unit(SparseWork& work, int place, std::size_t sums) noexcept {
  double* const driven = work.at(work.given.port_amperes);
  const int count = work.given.states.end() - work.given.port_amperes.first;
  std::copy_n(driven, count, work.set_aside.begin());
  std::fill_n(driven, count, 0.0);
  work.program.values[place] = 1;
  run_sums(work.program, 0, sums);
  std::copy_n(work.set_aside.begin(), count, driven);
}

/// The ports' voltages, after the trial sums.
[[gnu::always_inline]] inline Doubles solved_volts(const Program& program, const PortBlock& block) noexcept {
  return [&]<std::size_t... Lane>(std::index_sequence<Lane...>) {
    using Vector = double __attribute__((vector_size(sizeof(Doubles))));
    return std::bit_cast<Doubles>(Vector{program.values[block.places[Lane]]...});
  }
  (std::make_index_sequence<lanes>());
}

/// The equations, as vector_newton.hpp uses them.
struct ByProgram {
  static constexpr int blocks = 0;  // Any number.

  /// Only the blocks that need it get new slopes.
  [[gnu::noinline]] static void factor(SparseWork& work) noexcept {
    BlockSet changed = work.factored ? 0 : ~BlockSet{0};
    for_each_block<0>(work, [&](int i, PortBlock& block, PortBlock& partner) {
      changed |= any(stale_lanes(block, partner)) ? set_of_block(i) : 0;
    });
    if (changed == 0) return;
    double *const own = work.at(work.given.port_siemens), *const other = work.at(work.given.partner_siemens);
    for_each_block<0>(work, [&](int i, PortBlock& block, PortBlock&) {
      if ((changed & set_of_block(i)) == 0) return;
      keep_lanes(block, all_lanes());
      load(block.siemens).store_aligned(own + i * row_padding);
      load(block.partner_siemens).store_aligned(other + i * row_padding);
    });
    if (!work.factored) run_factoring(work.program.for_settings, work.program.values.data());
    run_factoring(work.program.for_slopes, work.program.values.data(), ~changed);
    work.factored = true;
  }

  /// Each device is the line through its present point with its kept slopes.
  [[gnu::noinline]] static void solve_for_steps(SparseWork& work) noexcept {
    double* const amperes = work.at(work.given.port_amperes);
    for_each_block<0>(work, [&](int i, PortBlock& block, PortBlock& partner) {
      (load(block.amperes) + load(block.past_amperes) -
       along_kept_slopes(block, load(block.volts), load(partner.volts)))
          .store_aligned(amperes + i * row_padding);
    });
    run_sums(work.program, 0, work.program.trial_sums);
    for (PortBlock& block : work.batches.blocks) {
      store(block.step, solved_volts(work.program, block) - load(block.volts));
    }
  }

  /// Moves the first op-amp that is in the wrong region to the next one; false if there was none. One that must leap
  /// from rail to rail goes round in circles here, and so is left to the dense solver.
  static bool moves_an_op_amp(SparseWork& work) noexcept {
    const int i = work.misplaced_op_amp(work.results);
    if (i < 0) return false;
    const double demand = work.program.values[work.results.demands[i]];
    work.set_region(i, next_region(work.model.op_amps[i], work.regions[i], demand, false));
    return true;
  }

  /// Works out the rest, once Newton's method has converged.
  static bool complete(SparseWork& work) noexcept {
    run_sums(work.program, work.program.trial_sums, work.program.sums.size());
    return true;
  }

  static const Readings& results(const SparseWork& work) noexcept { return work.results; }
};

}  // namespace
}  // namespace reedbar::circuit
