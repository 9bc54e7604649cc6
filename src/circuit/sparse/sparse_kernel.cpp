// Newton's method on the sparse node equations. Most steps take one look at the devices and one solution: the ports
// start where the curve through their last values leads, and the factors are kept for as long as they do no harm.
#include <algorithm>
#include <cmath>
#include <vector>

#include "circuit/solver/newton.hpp"
#include "circuit/solver/workspace.hpp"
#include "circuit/sparse/sparse_work.hpp"
#include "circuit/sparse/vector_formula.hpp"
#include "circuit/sparse/vector_laws.hpp"
#include "circuit/sparse/vector_limiting.hpp"
#include "circuit/sparse/vector_program.hpp"

namespace reedbar::circuit {
namespace {

/// The curve is followed while it misses by less than this many times what a tangent is trusted for. A formula has no
/// scale of its own, so for it the miss may also be this many times the last two moves.
constexpr double smooth_miss_per_trust = 4, smooth_miss_per_move = 1.5;

/// Whether to factor anew is decided before the step is known, for this many times the last one.
constexpr double foreseen_step_growth = 1.5;

[[gnu::always_inline]] inline auto all_lanes() noexcept { return Doubles(0.0) == Doubles(0.0); }

void take_all_tangents(SparseWork& work, bool on_course) noexcept {
  Batches& batches = work.batches;
  PortBlock* const blocks = batches.blocks.data();
  for (FormulaBatch& batch : batches.formulas) take_tangents(batch, blocks + batch.block, on_course);
  const auto take_pairs = [&](const auto& list) {
    for (const auto& batch : list) take_tangents(batch, blocks[batch.block], blocks[batch.block + 1]);
  };
  take_pairs(batches.gummel_poons);
  take_pairs(batches.triodes);
  take_pairs(batches.bipolars);
  take_pairs(batches.jfets);
  for (const DiodeBatch& batch : batches.diodes) take_tangents(batch, blocks[batch.block], work.model.ports.data());
}

/// Calls `visit(block, partner, amperes, siemens, partner_siemens)` with the line that stands for each block.
template <class Visit>
[[gnu::always_inline]] inline void for_each_line(SparseWork& work, Visit visit) noexcept {
  double *amperes = work.at(work.given.port_amperes), *siemens = work.at(work.given.port_siemens);
  double* partner_siemens = work.at(work.given.partner_siemens);
  for (PortBlock& block : work.batches.blocks) {
    visit(block, (&block)[block.partner], amperes, siemens, partner_siemens);
    amperes += row_padding, siemens += row_padding, partner_siemens += row_padding;
  }
}

/// Draws each device's line through its present point with the slope that was factored. Returns whether that will
/// do, if the coming step is much like the last.
bool draw_kept_lines(SparseWork& work) noexcept {
  auto harmless = all_lanes();
  for_each_line(work, [&](PortBlock& block, const PortBlock& partner, double* amperes, double* own, double* other) {
    (load(block.amperes) - load(own) * load(block.volts) - load(other) * load(partner.volts)).store_aligned(amperes);
    const auto reach = [](const PortBlock& of) {
      return foreseen_step_growth * abs(load(of.step)) + load(of.least_step);
    };
    const Doubles error = abs(load(block.siemens) - load(own)) * reach(block) +
                          abs(load(block.partner_siemens) - load(other)) * reach(partner);
    harmless = harmless & (error <= load(block.allowed_amperes));
  });
  return all(harmless);
}

void factor_tangents(SparseWork& work) noexcept {
  for_each_line(work, [&](PortBlock& block, const PortBlock& partner, double* amperes, double* own, double* other) {
    const Doubles siemens = load(block.siemens), partner_siemens = load(block.partner_siemens);
    siemens.store_aligned(own);
    partner_siemens.store_aligned(other);
    (load(block.amperes) - siemens * load(block.volts) - partner_siemens * load(partner.volts)).store_aligned(amperes);
  });
  if (!work.factored) run_factoring(work.program.for_settings, work.program.values.data());
  run_factoring(work.program.for_slopes, work.program.values.data());
  work.factored = true;
}

void solve_for_steps(SparseWork& work) noexcept {
  run_trial_sums(work.program);
  for (PortBlock& block : work.batches.blocks) store(block.step, solved_volts(work.program, block) - load(block.volts));
}

/// Whether each device is on its line after the step. A NaN is not.
bool has_converged(SparseWork& work) noexcept {
  auto on_line = all_lanes(), formulas_trusted = all_lanes();
  for_each_line(work, [&](PortBlock& block, const PortBlock& partner, double*, double* own, double* other) {
    const Doubles step = load(block.step);
    const Doubles error =
        (load(block.siemens) - load(own)) * step + (load(block.partner_siemens) - load(other)) * load(partner.step);
    on_line = on_line & (abs(error) <= load(block.allowed_amperes));
    const auto trusted = abs(step) < load(block.trusted_volts);
    if (block.of_formula) {
      formulas_trusted = formulas_trusted & trusted;
    } else {
      on_line = on_line & trusted;
    }
  });
  if (!all(on_line)) return false;
  if (all(formulas_trusted)) return true;
  for (FormulaBatch& batch : work.batches.formulas) {
    const PortBlock* blocks = &work.batches.blocks[batch.block];
    auto trusted = all_lanes();
    for (int i = 0; i < batch.inputs; ++i) {
      trusted = trusted & (abs(load(blocks[i].step)) < load(blocks[i].trusted_volts));
    }
    if (all(trusted)) continue;
    const FormulaTrials trials = try_step(batch, blocks);
    if (!all(trials.error <= tolerance_of(batch, trials.value, FormulaPorts::converged_share))) return false;
  }
  return true;
}

/// Moves the first op-amp that is in the wrong region to the next one; false if there was none. One that must leap
/// from rail to rail goes round in circles here, and so is left to the dense solver.
bool move_an_op_amp(SparseWork& work) noexcept {
  for (int i = 0; i < std::ssize(work.demands); ++i) {
    const OpAmpModel& op_amp = work.model.op_amps[i];
    const double demand = work.program.values[work.demands[i]];
    const DemandRange range = demand_range(op_amp, work.regions[i]);
    if (demand >= range.lowest_volts && demand <= range.highest_volts) continue;
    work.set_region(i, next_region(op_amp, work.regions[i], demand, false));
    return true;
  }
  return false;
}

void start_step(SparseWork& work) noexcept {
  if (work.smooth || !work.warm) {
    for (PortBlock& block : work.batches.blocks) block.volts = work.warm ? block.foreseen_volts : block.past[0];
  } else {
    solve_for_steps(work);  // On the last step's lines.
    take_limited_steps(work);
  }
}

bool iterate_sparsely(SparseWork& work) noexcept {
  for (int iteration = 0; iteration < max_quick_iterations; ++iteration) {
    take_all_tangents(work, iteration == 0 && work.smooth);
    if (!work.factored || iteration > 0 || !draw_kept_lines(work)) factor_tangents(work);
    solve_for_steps(work);
    if (!has_converged(work)) {
      take_limited_steps(work);
    } else if (!move_an_op_amp(work)) {
      return true;
    }
  }
  return false;
}

bool outputs_are_sane(const SparseWork& work) noexcept {
  bool sane = true;
  for (const Place place : work.outputs) sane = sane && std::abs(work.program.values[place]) <= runaway_output_volts;
  return sane;
}

void finish_step(SparseWork& work) noexcept {
  const double* const values = work.program.values.data();
  const auto keep = [&](const std::vector<Place>& places, double* to) {
    for (const Place place : places) *to++ = values[place];
  };
  std::copy_n(work.at(work.next_states), work.next_states.count, work.at(work.given.states));
  keep(work.outputs, work.output_volts.data());
  keep(work.watched, work.watched_volts.data());
  keep(work.demands, work.demand_volts.data());

  auto smooth = all_lanes();
  for (PortBlock& block : work.batches.blocks) {
    const Doubles now = load(block.volts) + load(block.step);
    const Doubles last = load(block.past[0]), second = load(block.past[1]), third = load(block.past[2]);
    const Doubles miss = abs(now - load(block.foreseen_volts));
    Doubles near_enough = smooth_miss_per_trust * load(block.trusted_volts);
    if (block.of_formula) near_enough += smooth_miss_per_move * (abs(now - last) + abs(last - second));
    smooth = smooth & (miss <= near_enough);
    // Exact for a cubic plus a tone at half the step rate, with which the trapezoidal rule rings after a corner.
    store(block.foreseen_volts, 3.0 * (now + third) - 2.0 * (last + second) - load(block.past[3]));
    store(block.past[0], now);
    store(block.past[1], last);
    store(block.past[2], second);
    store(block.past[3], third);
  }
  work.smooth = all(smooth);
  work.warm = true;
}

}  // namespace

template <>
int batch_lanes<dsp::compiled_isa>() noexcept {
  return lanes;
}

template <>
int run_sparse_steps<dsp::compiled_isa>(SparseWork& work, float* volts, int steps) noexcept {
  for (int step = 0; step < steps; ++step) {
    *work.at(work.given.inputs) = volts[step];
    start_step(work);
    if (!iterate_sparsely(work)) return step;
    run_other_sums(work.program);
    if (!outputs_are_sane(work)) return step;
    finish_step(work);
    volts[step] = static_cast<float>(work.output_volts[0] - work.output_offset_volts);
  }
  return steps;
}

}  // namespace reedbar::circuit
