// Steps the sparse solver through time, by whichever form of its equations holds.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "circuit/solver/workspace.hpp"
#include "circuit/sparse/sparse_work.hpp"
#include "circuit/sparse/vector_condensed.hpp"
#include "circuit/sparse/vector_newton.hpp"
#include "circuit/sparse/vector_program.hpp"

namespace reedbar::circuit {
namespace {

/// After the matrices have failed to hold, the program makes this many steps.
constexpr int steps_without_matrices = 32;

/// No guess takes a junction further into conduction than this, which is 4 nVt. One that was off could otherwise be
/// switched on, and a flip-flop would stay in its other state.
constexpr double most_foreseen_free_steps = 16;

template <int Blocks>
[[gnu::always_inline]] inline void remember_step(SparseWork& work, const Readings& results) noexcept {
  const double* const from = work.at(results.next_states);
  double* const states = work.at(work.given.states);
  for (int i = 0, count = results.next_states.count; i < count; i += lanes) {
    Doubles::load_unaligned(from + i).store_unaligned(states + i);
  }
  if (!work.regions.empty()) work.copy(results.demands, work.demand_volts);
  for_each_block<Blocks>(work, [&](int, PortBlock& block, PortBlock&) {
    const Doubles now = load(block.volts) + load(block.step);
    const Doubles last = load(block.past[0]), second = load(block.past[1]), third = load(block.past[2]);
    // Exact for a cubic plus a tone at half the step rate, with which the trapezoidal rule rings after a corner.
    const Doubles on_curve = 3.0 * now + (3.0 * third - 2.0 * (last + second) - load(block.past[3]));
    const Doubles highest =
        max(now, load(block.quiet_to_volts)) + most_foreseen_free_steps * load(block.free_step_volts);
    store(block.foreseen_volts, min(on_curve, highest));
    store(block.past[0], now);
    store(block.past[1], last);
    store(block.past[2], second);
    store(block.past[3], third);
    const Doubles amperes = load(block.solved_amperes) + load(block.owed_amperes);
    store(block.owed_amperes, load(block.error_amperes));
    store(block.memory, load(block.memory_per_volt) * now + (load(block.memory_per_ampere) * amperes -
                                                             load(block.memory_history) * load(block.memory)));
  });
  work.warm = true;
}

/// As run_sparse_steps().
template <class Equations>
int run_steps_by(SparseWork& work, float* volts, int steps) noexcept {
  const Readings& results = Equations::results(work);
  const double* const values = work.program.values.data();
  int step = 0;
  while (step < steps) {
    *work.at(work.given.inputs) = volts[step];
    if (!iterate<Equations>(work) || !Equations::complete(work)) return step;
    for (const Place place : results.outputs) {
      if (!(std::abs(values[place]) <= runaway_output_volts)) return step;
    }
    remember_step<Equations::blocks>(work, results);
    volts[step++] = static_cast<float>(values[results.outputs[0]] - work.output_offset_volts);
  }
  work.copy(results.outputs, work.output_volts);
  work.copy(results.watched, work.watched_volts);
  return step;
}

int run_condensed_steps(SparseWork& work, float* volts, int steps) noexcept {
  static constexpr auto by_blocks = []<int... Less>(std::integer_sequence<int, Less...>) {
    return std::array{&run_steps_by<ByMatrices<Less + 1>>...};
  }
  (std::make_integer_sequence<int, Condensed::most_blocks>());
  if (!work.condensed.is_current) condense(work, work.condensed);
  const int made = by_blocks[work.batches.blocks.size() - 1](work, volts, steps);
  work.condensed.steps += made;
  return made;
}

}  // namespace

template <>
int batch_lanes<dsp::compiled_isa>() noexcept {
  return lanes;
}

template <>
int run_sparse_steps<dsp::compiled_isa>(SparseWork& work, float* volts, int steps) noexcept {
  if (!work.condensed.exists() || work.gliding) {
    work.use_matrices(false);
    return run_steps_by<ByProgram>(work, volts, steps);
  }
  int step = 0;
  while (step < steps) {
    if (work.steps_until_matrices == 0) {
      if (work.op_amps_are_linear()) {
        work.use_matrices(true);
        step += run_condensed_steps(work, volts + step, steps - step);
        if (step == steps) break;
        work.smooth = false;  // The step is made again from the last solution.
      }
      work.use_matrices(false);
      work.steps_until_matrices = steps_without_matrices;
    }
    const int wanted = std::min(steps - step, work.steps_until_matrices);
    const int made = run_steps_by<ByProgram>(work, volts + step, wanted);
    step += made;
    work.steps_until_matrices -= made;
    if (made < wanted) break;
  }
  return step;
}

}  // namespace reedbar::circuit
