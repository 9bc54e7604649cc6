#pragma once

// Newton's method for the sparse solver. Most steps take one look at the devices and one solution: the ports start
// where the curve through their last values leads, and old slopes are kept for as long as they do no harm.
// For kernel files only: see dsp/isa.hpp.
#include <cstdint>

#include "circuit/solver/newton.hpp"
#include "circuit/sparse/vector_blocks.hpp"
#include "circuit/sparse/vector_formula_ports.hpp"
#include "circuit/sparse/vector_laws.hpp"
#include "circuit/sparse/vector_limiting.hpp"

namespace reedbar::circuit {
namespace {

/// The curve is followed while it misses by less than this many times what a tangent is trusted for. A formula has no
/// scale of its own, so for it the miss may also be this many times the last two moves.
inline constexpr double smooth_miss_per_trust = 4, smooth_miss_per_move = 1.5;

/// Whether to take new slopes is decided before the step is known, for this many times the last one.
inline constexpr double foreseen_step_growth = 1.5;

/// For ports that are `on_course`, returns whether the formulas have kept near their last tangents.
[[gnu::noinline]] inline bool take_all_tangents(SparseWork& work, bool on_course) noexcept {
  Batches& batches = work.batches;
  PortBlock* const blocks = batches.blocks.data();
  const auto take_pairs = [&](const auto& list) {
    for (const auto& batch : list) take_tangents(batch, blocks[batch.block], blocks[batch.block + 1]);
  };
  take_pairs(batches.gummel_poons);
  take_pairs(batches.triodes);
  take_pairs(batches.bipolars);
  take_pairs(batches.jfets);
  for (const DiodeBatch& batch : batches.diodes) take_tangents(batch, blocks[batch.block], work.model.ports.data());
  bool kept_near = true;
  for (FormulaBatch& batch : batches.formulas) kept_near &= take_tangents(batch, blocks + batch.block, on_course);
  return kept_near;
}

[[gnu::noinline]] inline void start_from_last_solution(SparseWork& work) noexcept {
  for (PortBlock& block : work.batches.blocks) block.volts = block.past[0];
  take_all_tangents(work, false);
}

[[gnu::noinline]] inline bool untrusted_steps_hold(Batches& batches) noexcept {
  for (const PortBlock& block : batches.blocks) {
    if (!all((abs(load(block.step)) < trusted_volts(block)) | is_set(block.of_formula))) return false;
  }
  return formulas_hold(batches);
}

enum class Verdict : std::uint8_t { converged, needs_new_slopes, needs_new_tangents };

/// Whether each device is on its line after the step. A NaN is not.
template <int Blocks>
[[gnu::always_inline]] inline Verdict judge_step(SparseWork& work) noexcept {
  Mask on_line = all_lanes(), trusted = all_lanes();
  for_each_block<Blocks>(work, [&](int, PortBlock& block, const PortBlock& partner) {
    const Doubles step = load(block.step), partner_step = load(partner.step), length = abs(step);
    const Doubles change = along_kept_slopes(block, step, partner_step);
    const Doubles error = load(block.siemens) * step + (load(block.partner_siemens) * partner_step - change);
    on_line = on_line & (abs(error) <= load(block.allowed_amperes));
    trusted = trusted & (length < trusted_volts(block));
    store(block.error_amperes, error);
    store(block.solved_amperes, load(block.amperes) + change);
    store(block.reach, foreseen_step_growth * length + load(block.least_step));
  });
  if (!all(trusted) && !untrusted_steps_hold(work.batches)) return Verdict::needs_new_tangents;
  return all(on_line) ? Verdict::converged : Verdict::needs_new_slopes;
}

/// Whether the step ended about where it was foreseen to.
[[gnu::noinline]] inline bool was_foreseen(SparseWork& work) noexcept {
  Mask smooth = all_lanes();
  for (const PortBlock& block : work.batches.blocks) {
    const Doubles now = load(block.volts) + load(block.step), last = load(block.past[0]);
    const Doubles moves = load(block.of_formula) * (abs(now - last) + abs(last - load(block.past[1])));
    smooth = smooth & (abs(now - load(block.foreseen_volts)) <=
                       smooth_miss_per_trust * trusted_volts(block) + smooth_miss_per_move * moves);
  }
  return all(smooth);
}

/// Takes the step's first tangents. Returns whether they are where the ports were foreseen to be.
template <class Equations>
[[gnu::always_inline]] inline bool start_step(SparseWork& work) noexcept {
  for_each_block<Equations::blocks>(work, [&](int, PortBlock& block, const PortBlock& partner) {
    store(block.past_amperes, load(block.owed_amperes) + load(block.own_memory_share) * load(block.memory) +
                                  load(block.partner_memory_share) * load(partner.memory));
  });
  if (work.smooth) {
    for_each_block<Equations::blocks>(
        work, [&](int, PortBlock& block, PortBlock&) { store(block.volts, load(block.foreseen_volts)); });
    // Past a formula's corner there may be a second solution, such as a Schmitt trigger's other state.
    if (take_all_tangents(work, true)) return true;
  } else if (work.warm) {
    Equations::solve_for_steps(work);  // On the last step's lines.
    take_limited_steps(work);
    take_all_tangents(work, false);
    return false;
  }
  start_from_last_solution(work);
  return false;
}

/// False if it did not converge. Sets `smooth` for the next step.
template <class Equations>
[[gnu::always_inline]] inline bool iterate(SparseWork& work) noexcept {
  bool on_course = start_step<Equations>(work);
  for (int iteration = 0; iteration < max_quick_iterations; ++iteration) {
    Equations::factor(work);
    Equations::solve_for_steps(work);
    const Verdict verdict = judge_step<Equations::blocks>(work);
    if (verdict == Verdict::needs_new_tangents) {
      take_limited_steps(work);
      take_all_tangents(work, false);
      on_course = false;
    } else if (verdict == Verdict::converged && !Equations::moves_an_op_amp(work)) {
      work.smooth = on_course || was_foreseen(work);
      return true;
    }
  }
  return false;
}

}  // namespace
}  // namespace reedbar::circuit
