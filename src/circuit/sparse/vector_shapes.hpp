#pragma once

// The tangents of formulas of known shape: see formula/shape.hpp. For kernel files only: see dsp/isa.hpp.
// Each function takes them at the block's `volts`. While the ports are `on_course`, it returns whether no corner or
// cliff lies between the last tangents and these.
#include "circuit/sparse/vector_formula.hpp"
#include "circuit/sparse/vector_formula_tolerance.hpp"

namespace reedbar::circuit {
namespace {

/// Finds the line that each port is on. Its ends are the block's quiet bounds, so any step between them is trusted.
[[gnu::noinline]] inline void choose_lines(FormulaBatch& batch, PortBlock& block) noexcept {
  FormulaBatch::RampLanes& ramps = batch.ramps;
  const Doubles low = load(ramps.low_corner), high = load(ramps.high_corner), zero(0.0), far(unbounded);
  const Mask own = is_set(batch.owns), below = load(block.volts)<low, above = load(block.volts)> high;
  const Doubles more_slope = select(below, load(ramps.low_slope), select(above, load(ramps.high_slope), zero));
  store(ramps.present_offset, load(ramps.offset) - more_slope * select(below, low, high));
  store_where(own, block.siemens, load(ramps.slope) + more_slope);
  store_where(own, block.quiet_from_volts, select(below, -far, select(above, high, low)));
  store_where(own, block.quiet_to_volts, select(above, far, select(below, low, high)));
  store_where(own, block.quiet_tolerance_volts, far);
  store_where(own, block.allowed_amperes, allowance_of(batch, block, zero));
}

[[gnu::always_inline]] inline bool take_ramp_tangents(FormulaBatch& batch, PortBlock& block, bool on_course) noexcept {
  const Mask own = is_set(batch.owns);
  const Doubles volts = load(block.volts);
  const bool stays =
      on_course && !any(own & ((volts < load(block.quiet_from_volts)) | (volts > load(block.quiet_to_volts))));
  if (!stays) choose_lines(batch, block);
  store_where(own, block.amperes, load(batch.ramps.present_offset) + load(block.siemens) * volts);
  return stays;
}

[[gnu::always_inline]] inline bool take_tanh_tangents(const FormulaBatch& batch, PortBlock& block) noexcept {
  // In the argument. A step of s leaves the tangent by at most s² of the value, and past 8 that is level to 3e-7.
  constexpr double trusted = 0.004, level_from = 8, gentle_move = 0.5;
  static_assert(trusted * trusted < FormulaPorts::converged_share);
  const Mask own = is_set(batch.owns);
  const FormulaBatch::Operand& input = batch.steps[0].a;
  const Doubles volts = load(block.volts), move = abs(volts - load(block.last_volts)),
                unit = load(batch.tanh_unit_volts);
  const bool stays = !any(own & (move > max(load(block.tolerance_volts), gentle_move * unit)));

  const Doubles argument = select(own, volts * load(input.scale) + load(input.offset), Doubles(0.0));
  const Outcomes tanh = tanh_outcomes(argument);
  const Doubles value = tanh.value * load(batch.result.scale) + load(batch.result.offset);
  store_where(own, block.amperes, value);
  store_where(own, block.siemens, tanh.per_a * (load(batch.result.scale) * load(input.scale)));
  store_where(own, block.tolerance_volts, at_least(abs(argument) - level_from, trusted) * unit);
  store_where(own, block.allowed_amperes, allowance_of(batch, block, value));
  store_where(own, block.least_step, least_step_per_move * move);
  store_where(own, block.last_volts, volts);
  return stays;
}

}  // namespace
}  // namespace reedbar::circuit
