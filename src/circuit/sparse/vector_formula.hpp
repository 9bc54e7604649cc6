#pragma once

// Formula::evaluate(), for a batch at a time. For kernel files only: see dsp/isa.hpp.
#include <algorithm>

#include "circuit/formula/operations.hpp"
#include "circuit/sparse/vector_math.hpp"

namespace reedbar::circuit {
namespace {

struct Outcomes {
  Doubles value, per_a = Doubles(0.0), per_b = Doubles(0.0);
};

struct OutcomeLanes {
  Lanes value, per_a, per_b;
};

/// For the operations that are too rare to have vector code.
[[gnu::noinline]] inline void work_out_each_lane(const Batch& batch, Operation operation, const Lanes& a,
                                                 const Lanes& b, OutcomeLanes& result) noexcept {
  for (int lane = batch.first_lane; lane < batch.end_lane; ++lane) {
    const Outcome outcome = outcome_of(operation, a[lane], b[lane]);
    result.value[lane] = outcome.value;
    result.per_a[lane] = outcome.per_a;
    result.per_b[lane] = outcome.per_b;
  }
}

[[gnu::always_inline]] inline Outcomes outcomes_by_lane(const Batch& batch, Operation operation, Doubles a,
                                                        Doubles b) noexcept {
  Lanes first{}, second{};
  OutcomeLanes result{};
  store(first, a);
  store(second, b);
  work_out_each_lane(batch, operation, first, second, result);
  return {load(result.value), load(result.per_a), load(result.per_b)};
}

[[gnu::always_inline]] inline Outcomes power_outcomes(Doubles a, Doubles b, bool exponent_moves) noexcept {
  const Doubles zero(0.0), base = at_least(abs(a), tiny_operand);
  if (!exponent_moves && all(b == Doubles(2.0))) return {a * a, a + a};
  const auto vanishes = abs(a) < base;
  const Doubles value = select(vanishes & (b > zero), zero, vector_power(base, b));
  return {value, value * select(vanishes, zero, b / a), exponent_moves ? value * vector_log(base) : zero};
}

[[gnu::always_inline]] inline Outcomes tanh_outcomes(Doubles a) noexcept {
  // An op-amp's input is seldom past this, where the series is good to 1e-12.
  const Mask small = abs(a) < Doubles(0.1);
  const Doubles a2 = a * a;
  Doubles value = a + (a * a2) * ((a2 * (2.0 / 15) - 1.0 / 3) + (a2 * a2) * (a2 * (62.0 / 2835) - 17.0 / 315));
  if (!all(small)) {
    const Doubles tail = tail_of(a + a), size = (1.0 - tail) / (1.0 + tail);
    value = select(small, value, select(a < Doubles(0.0), -size, size));
  }
  return {value, 1.0 - value * value};
}

/// As outcome_of().
[[gnu::always_inline]] inline Outcomes outcomes_of(const Batch& batch, const FormulaBatch::Step& step, Doubles a,
                                                   Doubles b) noexcept {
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
    case Operation::tanh: return tanh_outcomes(a);
    default: return outcomes_by_lane(batch, step.operation, a, b);
  }
}

[[gnu::always_inline]] inline Doubles read(const FormulaBatch::Value* values,
                                           const FormulaBatch::Operand& operand) noexcept {
  return load(values[operand.place].value) * load(operand.scale) + load(operand.offset);
}

/// Works out each step's value, and its slopes by so many of the inputs, from the inputs' own in `batch.values`.
template <int Slopes>
[[gnu::noinline]] void run_steps_of(FormulaBatch& batch) noexcept {
  FormulaBatch::Value* const values = batch.values.data();
  FormulaBatch::Value* own = values + batch.inputs;
  for (const FormulaBatch::Step& step : batch.steps) {
    ++own;
    const Doubles a = read(values, step.a), b = read(values, step.b);
    const FormulaBatch::Value &of_a = values[step.a.place], &of_b = values[step.b.place];
    if (step.operation == Operation::select) {
      const Mask takes_c = a == Doubles(0.0);
      store(own->value, select(takes_c, read(values, step.c), b));
      for (int i = 0; i < Slopes; ++i) {
        store(own->slopes[i], select(takes_c, load(values[step.c.place].slopes[i]) * load(step.c.scale),
                                     load(of_b.slopes[i]) * load(step.b.scale)));
      }
      continue;
    }
    const Outcomes outcomes = outcomes_of(batch, step, a, b);
    const Doubles per_a = outcomes.per_a * load(step.a.scale), per_b = outcomes.per_b * load(step.b.scale);
    store(own->value, outcomes.value);
    for (int i = 0; i < Slopes; ++i) store(own->slopes[i], per_a * load(of_a.slopes[i]) + per_b * load(of_b.slopes[i]));
  }
}

/// The formulas' values, from the inputs in `batch.values`.
[[gnu::always_inline]] inline Doubles value_of(FormulaBatch& batch) noexcept {
  run_steps_of<0>(batch);
  return read(batch.values.data(), batch.result);
}

/// The same, and calls `take(input, slope)` for each input.
template <class Take>
[[gnu::always_inline]] inline Doubles value_and_slopes_of(FormulaBatch& batch, Take take) noexcept {
  constexpr int at_once = FormulaBatch::slopes_at_once;
  FormulaBatch::Value* const values = batch.values.data();
  for (int first = 0; first < batch.inputs; first += at_once) {
    const int count = std::min(batch.inputs - first, at_once);
    for (int i = 0; i < count; ++i) store(values[1 + first + i].slopes[i], Doubles(1.0));
    static_assert(at_once == 3);
    (count == 1 ? run_steps_of<1> : count == 2 ? run_steps_of<2> : run_steps_of<3>)(batch);
    for (int i = 0; i < count; ++i) {
      take(first + i, load(values[batch.result.place].slopes[i]) * load(batch.result.scale));
      store(values[1 + first + i].slopes[i], Doubles(0.0));
    }
  }
  return read(values, batch.result);
}

}  // namespace
}  // namespace reedbar::circuit
