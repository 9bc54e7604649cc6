#pragma once

// A batch of formulas' tangents, and how far they can be trusted. For kernel files only: see dsp/isa.hpp.
#include "circuit/solver/formula_limiting.hpp"
#include "circuit/sparse/vector_formula.hpp"
#include "circuit/sparse/vector_laws.hpp"

namespace reedbar::circuit {
namespace {

/// While a formula stays straight its trust lasts a few steps, and so through the turn of a wave.
inline constexpr double trust_kept_each_step = 0.85;

/// Of a formula's tolerance, what each slope that is kept from an earlier step may use.
inline constexpr double kept_slope_share_of_tolerance = 0.25;

/// Of a formula's last move, the least step for which its kept slopes must do.
inline constexpr double least_step_per_move = 1e-3;

[[gnu::always_inline]] inline Doubles tolerance_of(const FormulaBatch& batch, Doubles value, double share) noexcept {
  return load(batch.tolerance) + share * abs(value);
}

[[gnu::always_inline]] inline Doubles allowance_of(const PortBlock& block, Doubles tolerance) noexcept {
  return kept_slope_share_of_tolerance * tolerance + kept_slope_error_volts * load(block.network_siemens);
}

/// Whether there is no corner or cliff between the formulas' last tangents and their new ones. `error` is how far the
/// last ones were out, and the changes are along each over the move between them.
[[gnu::always_inline]] inline bool kept_to_tangents(const FormulaBatch& batch, Doubles value, Doubles error,
                                                    Doubles last_change, Doubles new_change) noexcept {
  const Doubles allowed =
      FormulaPorts::smooth_share * abs(last_change) + tolerance_of(batch, value, FormulaPorts::rough_share);
  return !any(is_set(batch.owns) & (max(error, 0.5 * abs(new_change - last_change)) > allowed));
}

/// A formula of known shape at one voltage.
struct ShapedTangent {
  Doubles value, slope;
  Doubles trusted_volts;
};

[[gnu::always_inline]] inline ShapedTangent shaped_tangent(const FormulaBatch& batch, Doubles volts) noexcept {
  const Doubles zero(0.0);
  if (batch.shape == FormulaBatch::Shape::ramps) {
    const FormulaBatch::RampLanes& ramps = batch.ramps;
    const Doubles below = volts - load(ramps.low_corner), above = volts - load(ramps.high_corner);
    const Doubles low = select(below < zero, load(ramps.low_slope), zero);
    const Doubles high = select(above > zero, load(ramps.high_slope), zero);
    return {load(ramps.offset) + load(ramps.slope) * volts + low * below + high * above, load(ramps.slope) + low + high,
            min(abs(below), abs(above))};
  }
  // A step of s leaves a tanh's tangent by at most s² of its value. Past 8 it is level to 3e-7.
  constexpr double trusted = 0.004, level_from = 8;
  static_assert(trusted * trusted < FormulaPorts::converged_share);
  const FormulaBatch::Operand& input = batch.steps[0].a;
  const Doubles argument = select(is_set(batch.owns), volts * load(input.scale) + load(input.offset), zero);
  const Outcomes tanh = tanh_outcomes(argument);
  return {tanh.value * load(batch.result.scale) + load(batch.result.offset),
          tanh.per_a * (load(batch.result.scale) * load(input.scale)),
          at_least(abs(argument) - level_from, trusted) / abs(load(input.scale))};
}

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
inline bool take_unshaped_tangents(FormulaBatch& batch, PortBlock* blocks, bool on_course) noexcept {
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
    store_where(own, block.allowed_amperes, allowance_of(block, tolerance));
    store_where(own, block.least_step, least_step_per_move * move);
    store_where(own, block.last_volts, volts);
  }
  return kept_to_tangents(batch, value, error, change, new_change);
}

/// Takes the tangents at the blocks' `volts`, and returns kept_to_tangents().
[[gnu::always_inline]] inline bool take_tangents(FormulaBatch& batch, PortBlock* blocks, bool on_course) noexcept {
  if (batch.shape == FormulaBatch::Shape::any) return take_unshaped_tangents(batch, blocks, on_course);
  const Mask own = is_set(batch.owns);
  const Doubles volts = load(blocks->volts);
  const auto [value, slope, trusted] = shaped_tangent(batch, volts);
  const Doubles move = volts - load(blocks->last_volts), change = load(blocks->siemens) * move;
  const Doubles error = abs(value - load(blocks->amperes) - change);
  store_where(own, blocks->last_volts, volts);
  set_tangents(own, *blocks, value, slope);
  store_where(own, blocks->tolerance_volts, trusted);
  store_where(own, blocks->allowed_amperes,
              allowance_of(*blocks, tolerance_of(batch, value, FormulaPorts::converged_share)));
  store_where(own, blocks->least_step, least_step_per_move * abs(move));
  return kept_to_tangents(batch, value, error, change, slope * move);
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
  const Doubles value = batch.shape == FormulaBatch::Shape::any
                            ? value_of(batch)
                            : shaped_tangent(batch, load(batch.values[1].value)).value;
  return {select(own, value, zero), select(own, abs(value - load(blocks[0].amperes) - change), zero),
          select(own, change, zero)};
}

[[gnu::always_inline]] inline bool trusts_step(const FormulaBatch& batch, const PortBlock* blocks) noexcept {
  Mask trusted = all_lanes();
  for (int i = 0; i < batch.inputs; ++i) {
    trusted = trusted & (abs(load(blocks[i].step)) < load(blocks[i].tolerance_volts));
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
