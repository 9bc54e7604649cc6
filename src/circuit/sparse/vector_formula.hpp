#pragma once

// Formula::evaluate(), for a batch at a time. For kernel files only: see dsp/isa.hpp.
#include "circuit/formula/operations.hpp"
#include "circuit/solver/formula_limiting.hpp"
#include "circuit/sparse/vector_math.hpp"

namespace reedbar::circuit {
namespace {

/// While a formula stays straight its trust fades slowly, and so lasts through the turn of a wave.
inline constexpr double trust_kept_each_step = 0.85;

/// Of a formula's tolerance, what each slope that is kept from an earlier step may use.
inline constexpr double kept_slope_share_of_tolerance = 0.25;

struct Outcomes {
  Doubles value, per_a = Doubles(0.0), per_b = Doubles(0.0);
};

/// For the operations that are too rare, or the operands too odd, to have vector code.
[[gnu::noinline]] inline void work_out_each_lane(Operation operation, const Lanes& a, const Lanes& b,
                                                 FormulaBatch::Value& result) noexcept {
  for (int lane = 0; lane < lanes; ++lane) {
    const bool repeats = lane > 0 && a[lane] == a[0] && b[lane] == b[0];
    const Outcome outcome =
        repeats ? Outcome{result.value[0], result.per_a[0], result.per_b[0]} : outcome_of(operation, a[lane], b[lane]);
    result.value[lane] = outcome.value;
    result.per_a[lane] = outcome.per_a;
    result.per_b[lane] = outcome.per_b;
  }
}

[[gnu::always_inline]] inline Outcomes outcomes_by_lane(Operation operation, Doubles a, Doubles b) noexcept {
  Lanes first{}, second{};
  FormulaBatch::Value result{};
  store(first, a);
  store(second, b);
  work_out_each_lane(operation, first, second, result);
  return {load(result.value), load(result.per_a), load(result.per_b)};
}

[[gnu::always_inline]] inline Outcomes power_outcomes(Doubles a, Doubles b, bool exponent_moves) noexcept {
  const Doubles zero(0.0), base = at_least(abs(a), tiny_operand);
  if (!exponent_moves && all(b == Doubles(2.0))) return {a * a, a + a};
  const auto vanishes = abs(a) < base;
  const Doubles value = select(vanishes & (b > zero), zero, vector_power(base, b));
  return {value, value * select(vanishes, zero, b / a), exponent_moves ? value * vector_log(base) : zero};
}

/// As outcome_of().
[[gnu::always_inline]] inline Outcomes outcomes_of(const FormulaBatch::Step& step, Doubles a, Doubles b) noexcept {
  const Doubles zero(0.0), one(1.0), tiny(tiny_operand);
  switch (step.operation) {
    case Operation::add: return {a + b, one, one};
    case Operation::subtract: return {a - b, one, -one};
    case Operation::multiply: return {a * b, b, a};
    case Operation::divide: {
      const Doubles reciprocal = one / select(b == zero, tiny, b), quotient = a * reciprocal;
      return {quotient, reciprocal, -quotient * reciprocal};
    }
    case Operation::power: return power_outcomes(a, b, step.b.place != 0);
    case Operation::minimum: return {min(a, b), select(a <= b, one, zero), select(a <= b, zero, one)};
    case Operation::maximum: return {max(a, b), select(a >= b, one, zero), select(a >= b, zero, one)};
    case Operation::less: return {select(a < b, one, zero)};
    case Operation::exp: {
      const Doubles value = vector_exp<true>(at_most(at_least(a, -700), top_exponent));
      return {value + value * at_least(a - top_exponent, 0), value};
    }
    case Operation::log: return {vector_log(max(a, tiny)), select(a > tiny, one / a, zero)};
    case Operation::softplus: {
      const Softplus softplus = vector_softplus(a);
      return {softplus.value, softplus.slope};
    }
    case Operation::sqrt: {
      const Doubles root = sqrt(max(a, tiny));
      return {select(a > tiny, root, zero), select(a > tiny, 0.5 / root, zero)};
    }
    case Operation::abs: return {abs(a), select(a < zero, -one, one)};
    case Operation::tanh: {
      const Doubles tail = tail_of(a + a), size = (one - tail) / (one + tail);
      const Doubles value = select(abs(a) < Doubles(1e-5), a, select(a < zero, -size, size));
      return {value, one - value * value};
    }
    default: return outcomes_by_lane(step.operation, a, b);
  }
}

[[gnu::always_inline]] inline Doubles read(const FormulaBatch::Value* values,
                                           const FormulaBatch::Operand& operand) noexcept {
  return load(values[operand.place].value) * load(operand.scale) + load(operand.offset);
}

/// The formulas' values, from the inputs in `batch.values`.
inline Doubles run_forwards(FormulaBatch& batch) noexcept {
  FormulaBatch::Value* const values = batch.values.data();
  FormulaBatch::Value* own = values + 1 + batch.inputs;
  for (const FormulaBatch::Step& step : batch.steps) {
    const Doubles a = read(values, step.a), b = read(values, step.b), zero(0.0), one(1.0);
    // For a `select`, the first slope is by `c`.
    const Outcomes outcomes = step.operation != Operation::select
                                  ? outcomes_of(step, a, b)
                                  : Outcomes{select(a == zero, read(values, step.c), b), select(a == zero, one, zero),
                                             select(a == zero, zero, one)};
    store(own->value, outcomes.value);
    store(own->per_a, outcomes.per_a);
    store(own->per_b, outcomes.per_b);
    store(own->weight, zero);
    ++own;
  }
  return read(values, batch.result);
}

/// After run_forwards(), gives each input the result's derivative by it as its `weight`.
inline void run_backwards(FormulaBatch& batch) noexcept {
  FormulaBatch::Value* const values = batch.values.data();
  for (int i = 1; i <= batch.inputs; ++i) store(values[i].weight, Doubles(0.0));
  store(values[batch.result.place].weight, load(batch.result.scale));
  const FormulaBatch::Value* own = values + batch.values.size();
  for (auto step = batch.steps.rbegin(); step != batch.steps.rend(); ++step) {
    const Doubles weight = load((--own)->weight);
    const auto pass_to = [&](const FormulaBatch::Operand& operand, const Lanes& slope) {
      if (operand.place == 0) return;
      Lanes& sum = values[operand.place].weight;
      store(sum, load(sum) + weight * (load(slope) * load(operand.scale)));
    };
    pass_to(step->operation == Operation::select ? step->c : step->a, own->per_a);
    pass_to(step->b, own->per_b);
  }
}

[[gnu::always_inline]] inline Doubles tolerance_of(const FormulaBatch& batch, Doubles value, double share) noexcept {
  return load(batch.tolerance) + share * abs(value);
}

/// After run_forwards(). A gentle formula hides no corner while each tanh is on its steep part, so it can be trusted
/// for more than the move over which it was tried. An op-amp's input needs that: it moves hardly more than its noise.
inline Doubles most_safe_share(const FormulaBatch& batch) noexcept {
  const Doubles wary = load(batch.most_safe_share);
  if (!batch.gentle) return wary;
  Doubles share(4.0);
  const FormulaBatch::Value* own = &batch.values[batch.inputs];
  for (const FormulaBatch::Step& step : batch.steps) {
    ++own;
    if (step.operation == Operation::tanh) share = select(load(own->per_a) > Doubles(0.5), share, wary);
  }
  return share;
}

/// Takes the tangents at the blocks' `volts`. How far the last ones were out tells how far these can be trusted, but
/// only while the ports are `on_course`: the leaps of a search say nothing of what lies near.
inline void take_tangents(FormulaBatch& batch, PortBlock* blocks, bool on_course) noexcept {
  Doubles on_last_tangent = load(blocks[0].amperes);
  for (int i = 0; i < batch.inputs; ++i) {
    const Doubles move = load(blocks[i].volts) - load(blocks[i].last_volts);
    on_last_tangent += load(blocks[i].siemens) * move;
    store(blocks[i].least_step, abs(move));
    blocks[i].last_volts = batch.values[1 + i].value = blocks[i].volts;
  }
  const Doubles value = run_forwards(batch), tolerance = tolerance_of(batch, value, FormulaPorts::converged_share);
  run_backwards(batch);
  store(blocks[0].amperes, value);
  // A tangent's error goes with the square of the step.
  const Doubles error = abs(value - on_last_tangent);
  const Doubles safe_share = min(sqrt(tolerance / (error + 1e-300)), most_safe_share(batch));
  const Doubles memory = select(error <= tolerance, Doubles(trust_kept_each_step), Doubles(0.0));
  for (int i = 0; i < batch.inputs; ++i) {
    PortBlock& block = blocks[i];
    const Doubles move = load(block.least_step), rounding = 1e-11 * abs(load(block.volts)) + 1e-15;
    block.siemens = batch.values[1 + i].weight;
    store(block.trusted_volts,
          on_course ? max(safe_share * move + rounding, memory * load(block.trusted_volts)) : rounding);
    store(block.allowed_amperes, kept_slope_share_of_tolerance * tolerance);
    store(block.least_step, 1e-3 * move);
  }
}

/// The formulas after the blocks' `step`.
struct FormulaTrials {
  Doubles value, error, change;  // The last is along the tangent.
};

inline FormulaTrials try_step(FormulaBatch& batch, const PortBlock* blocks) noexcept {
  Doubles change(0.0);
  for (int i = 0; i < batch.inputs; ++i) {
    change += load(blocks[i].siemens) * load(blocks[i].step);
    store(batch.values[1 + i].value, load(blocks[i].volts) + load(blocks[i].step));
  }
  const Doubles value = run_forwards(batch);
  return {value, abs(value - load(blocks[0].amperes) - change), change};
}

}  // namespace
}  // namespace reedbar::circuit
