#pragma once

// A batch of formulas' tangents, and how far they can be trusted. For kernel files only: see dsp/isa.hpp.
#include "circuit/sparse/vector_blocks.hpp"
#include "circuit/sparse/vector_shapes.hpp"

namespace reedbar::circuit {
namespace {

/// While a formula stays straight its trust lasts a few steps, and so through the turn of a wave.
inline constexpr double trust_kept_each_step = 0.85;

/// After its steps have run. A gentle formula hides no corner while each tanh is on its steep part, so it can be
/// trusted for more than the move over which it was tried. An op-amp's input needs that: it moves hardly more than its
/// noise.
inline Doubles most_safe_share(const FormulaBatch& batch) noexcept {
  const Doubles wary = load(batch.most_safe_share);
  if (!batch.gentle) return wary;
  Doubles share(4.0);
  const FormulaBatch::Value* own = &batch.values[batch.inputs];
  for (const FormulaBatch::Step& step : batch.steps) {
    ++own;
    if (step.operation == Operation::tanh) share = select(abs(load(own->value)) < Doubles(0.7), share, wary);
  }
  return share;
}

/// How far the last tangents were out tells how far these can be trusted, but only while the ports are `on_course`:
/// the leaps of a search say nothing of what lies near.
[[gnu::noinline]] inline bool take_unshaped_tangents(FormulaBatch& batch, PortBlock* blocks, bool on_course) noexcept {
  const Mask own = is_set(batch.owns);
  Doubles change(0.0), new_change(0.0);
  for (int i = 0; i < batch.inputs; ++i) {
    change += load(blocks[i].siemens) * (load(blocks[i].volts) - load(blocks[i].last_volts));
    store(batch.values[1 + i].value, select(own, load(blocks[i].volts), Doubles(0.0)));
  }
  const Doubles value =
      value_and_slopes_of(batch, [&](int input, Doubles slope) { store_where(own, blocks[input].siemens, slope); });
  const Doubles tolerance = tolerance_of(batch, value, FormulaPorts::converged_share);
  const Doubles error = abs(value - load(blocks[0].amperes) - change);
  store_where(own, blocks[0].amperes, value);
  // A tangent's error goes with the square of the step.
  const Doubles safe_share = min(sqrt(tolerance / (error + 1e-300)), most_safe_share(batch));
  const Doubles memory = select(error <= tolerance, Doubles(trust_kept_each_step), Doubles(0.0));
  for (int i = 0; i < batch.inputs; ++i) {
    PortBlock& block = blocks[i];
    const Doubles volts = load(block.volts), move = abs(volts - load(block.last_volts));
    new_change += load(block.siemens) * (volts - load(block.last_volts));
    const Doubles rounding = 1e-11 * abs(volts) + 1e-15;
    store_where(own, block.tolerance_volts,
                on_course ? max(safe_share * move + rounding, memory * load(block.tolerance_volts)) : rounding);
    store_where(own, block.allowed_amperes, allowance_of(batch, block, value));
    store_where(own, block.least_step, least_step_per_move * move);
    store_where(own, block.last_volts, volts);
  }
  if (!on_course) return false;
  // The new tangents must also lead back to the last ones, or they may be on a cliff.
  return !any(own & (max(error, 0.5 * abs(new_change - change)) > fair_error_of(batch, value, change)));
}

/// As the functions in vector_shapes.hpp, for any shape.
[[gnu::always_inline]] inline bool take_tangents(FormulaBatch& batch, PortBlock* blocks, bool on_course) noexcept {
  switch (batch.shape) {
    case FormulaBatch::Shape::ramps: return take_ramp_tangents(batch, *blocks, on_course);
    case FormulaBatch::Shape::tanh: return take_tanh_tangents(batch, *blocks);
    default: return take_unshaped_tangents(batch, blocks, on_course);
  }
}

/// The formulas after the blocks' `step`. Other batches' lanes have no error.
struct FormulaTrials {
  Doubles value, error, change;  // The last is along the tangent.
};

inline FormulaTrials try_step(FormulaBatch& batch, const PortBlock* blocks) noexcept {
  const Mask own = is_set(batch.owns);
  const Doubles zero(0.0);
  Doubles change = zero;
  for (int i = 0; i < batch.inputs; ++i) {
    change += load(blocks[i].siemens) * load(blocks[i].step);
    store(batch.values[1 + i].value, select(own, load(blocks[i].volts) + load(blocks[i].step), zero));
  }
  const Doubles value = value_of(batch);
  return {select(own, value, zero), select(own, abs(value - load(blocks[0].amperes) - change), zero),
          select(own, change, zero)};
}

[[gnu::always_inline]] inline bool trusts_step(const FormulaBatch& batch, const PortBlock* blocks) noexcept {
  Mask trusted = all_lanes();
  for (int i = 0; i < batch.inputs; ++i) {
    trusted = trusted & (abs(load(blocks[i].step)) < trusted_volts(blocks[i]));
  }
  return all(trusted | ~is_set(batch.owns));
}

/// Whether every formula is still on its tangent after the step.
[[gnu::noinline]] inline bool formulas_hold(Batches& batches) noexcept {
  for (FormulaBatch& batch : batches.formulas) {
    const PortBlock* blocks = &batches.blocks[batch.block];
    if (trusts_step(batch, blocks)) continue;
    const FormulaTrials trials = try_step(batch, blocks);
    if (!all(trials.error <= tolerance_of(batch, trials.value, FormulaPorts::converged_share))) return false;
  }
  return true;
}

}  // namespace
}  // namespace reedbar::circuit
