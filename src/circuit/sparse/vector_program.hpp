#pragma once

// Runs a Program. For kernel files only: see dsp/isa.hpp.
#include <bit>
#include <cstddef>
#include <utility>

#include "circuit/sparse/vector_math.hpp"

namespace reedbar::circuit {
namespace {

[[gnu::noinline]] inline void run_factoring(const Program::Factoring& part, double* values) noexcept {
  const Program::Product* product = part.products.data();
  const Program::Reciprocal* reciprocal = part.reciprocals.data();
  for (const Program::Stage& stage : part.stages) {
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

inline void run_trial_sums(Program& program) noexcept { run_sums(program, 0, program.trial_sums); }
inline void run_other_sums(Program& program) noexcept { run_sums(program, program.trial_sums, program.sums.size()); }

/// The ports' voltages, after run_trial_sums().
[[gnu::always_inline]] inline Doubles solved_volts(const Program& program, const PortBlock& block) noexcept {
  return [&]<std::size_t... Lane>(std::index_sequence<Lane...>) {
    using Vector = double __attribute__((vector_size(sizeof(Doubles))));
    return std::bit_cast<Doubles>(Vector{program.values[block.places[Lane]]...});
  }
  (std::make_index_sequence<lanes>());
}

}  // namespace
}  // namespace reedbar::circuit
