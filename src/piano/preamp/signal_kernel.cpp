#include <cmath>

#include "circuit/solver/columns.hpp"
#include "circuit/solver/newton.hpp"
#include "dsp/fast_math.hpp"
#include "piano/preamp/signal_model.hpp"

// In ordinary playing only the two emitter junctions conduct, and they barely move: one Newton step solves them. A step
// in which the preamp clips goes to the general solver, with all four junctions.
namespace reedbar::piano {
namespace {

using Column = SignalModel::Column;
using Guess = SignalModel::Guess;
using PortValues = std::array<double, SignalModel::port_count>;
using Sum = circuit::Sum<SignalModel::row_count>;

constexpr int port_row = SignalModel::port_row, port_column = SignalModel::port_column;
constexpr int emitter1 = 0, collector1 = 1, emitter2 = 2, collector2 = 3;
constexpr int max_clean_iterations = 3;
// On an emitter junction: about a third of its resting current, or three times it.
constexpr double max_clean_volts = 0.03;
constexpr int max_failed_steps = 8;

/// Folds the LDR into the matrix, as a Sherman-Morrison update.
[[gnu::always_inline]] inline void fold_ldr(SignalModel& model, double extra_siemens) noexcept {
  const Column& ldr = model.midway[SignalModel::ldr_column];
  const double siemens = extra_siemens / (1 - extra_siemens * ldr[SignalModel::ldr_row]);
  for (int i = 0; i < SignalModel::ldr_column; ++i) {
    const Column& midway = model.midway[i];
    circuit::add_scaled(model.matrix[i].data(), midway.data(), ldr.data(), siemens * midway[SignalModel::ldr_row],
                        SignalModel::row_count);
  }
}

[[gnu::always_inline]] inline PortValues shadow_volts(const SignalModel::Shadow& shadow,
                                                      double extra_siemens) noexcept {
  const double ldr_amperes = extra_siemens * shadow.ldr_volts / (1 + extra_siemens * shadow.ldr_source_ohms);
  PortValues volts;
  for (int i = 0; i < SignalModel::port_count; ++i) {
    volts[i] = shadow.volts[i] + shadow.volts_per_ldr_ampere[i] * ldr_amperes;
  }
  return volts;
}

/// K: the volts on port `to` for an ampere in port `from`.
[[gnu::always_inline]] inline double ohms(const SignalModel& model, int to, int from) noexcept {
  return model.matrix[port_column + from][port_row + to];
}

/// Whether either collector junction conducts.
[[gnu::always_inline]] inline bool saturates(const SignalModel& model, const PortValues& bias_volts,
                                             const Column& rows) noexcept {
  return bias_volts[collector1] + rows[port_row + collector1] > model.ports[collector1].quiet_to_volts ||
         bias_volts[collector2] + rows[port_row + collector2] > model.ports[collector2].quiet_to_volts;
}

/// The next rows as they would be with the shadow's currents in the junctions.
[[gnu::always_inline]] inline Sum predict(const SignalModel& model, double input_volts) noexcept {
  Sum sum(model.matrix[SignalModel::input_column].data(), input_volts);
  for (int i = 0; i < SignalModel::state_count; ++i) sum.add(model.matrix[i].data(), model.state.rows[i]);
  return sum;
}

/// What a junction conducts beyond the shadow's current, at `volts` beyond the shadow's.
[[gnu::always_inline]] inline circuit::Conduction beyond_shadow(const circuit::Junction& junction,
                                                                double shadow_amperes, double volts) noexcept {
  const double growth = dsp::small_expm1(volts * junction.per_volt);
  const double shadow_siemens = shadow_amperes * junction.per_volt;
  return {shadow_amperes * growth, shadow_siemens + shadow_siemens * growth};
}

enum class Outcome { solved, closer, clipping };

/// One Newton step on the emitter junctions alone. `guess` lies on the straight line through the last two steps, so it
/// does not wait for the prediction, and the processor works on both side by side.
[[gnu::always_inline]] inline Outcome step_cleanly(SignalModel& model, const PortValues& bias_volts, double input_volts,
                                                   Guess& guess) noexcept {
  SignalModel::State& state = model.state;
  const circuit::Port &first = model.ports[emitter1], &second = model.ports[emitter2];
  const auto [v1, v2] = guess;
  if (!(std::abs(v1) < max_clean_volts && std::abs(v2) < max_clean_volts)) return Outcome::clipping;
  const auto [i1, g1] = beyond_shadow(first.forward, model.shadow.amperes[emitter1], v1);
  const auto [i2, g2] = beyond_shadow(second.forward, model.shadow.amperes[emitter2], v2);

  Column& rows = model.next_rows;
  predict(model, input_volts).store(rows.data());
  const double k11 = ohms(model, emitter1, emitter1), k12 = ohms(model, emitter1, emitter2);
  const double k21 = ohms(model, emitter2, emitter1), k22 = ohms(model, emitter2, emitter2);
  const double a = 1 - k11 * g1, b = k12 * g2, c = k21 * g1, d = 1 - k22 * g2;
  const double inverse = 1 / (a * d - b * c);
  const double r1 = rows[port_row + emitter1] + (k11 * i1 + (k12 * i2 - v1));
  const double r2 = rows[port_row + emitter2] + (k21 * i1 + (k22 * i2 - v2));
  const double step1 = (d * r1 + b * r2) * inverse, step2 = (c * r1 + a * r2) * inverse;
  guess = {v1 + step1, v2 + step2};
  if (!(std::abs(step1) < first.tolerance_volts && std::abs(step2) < second.tolerance_volts)) return Outcome::closer;

  Sum sum(rows.data());
  sum.add(model.matrix[port_column + emitter1].data(), i1 + g1 * step1);
  sum.add(model.matrix[port_column + emitter2].data(), i2 + g2 * step2);
  sum.store(rows.data());
  if (saturates(model, bias_volts, rows)) return Outcome::clipping;
  guess = {2 * guess.first - state.rows[port_row + emitter1], 2 * guess.second - state.rows[port_row + emitter2]};
  sum.store(state.rows.data());
  return Outcome::solved;
}

/// A step that fails repeats the last output, and several in a row are a fault.
void fail(SignalModel& model) noexcept {
  if (++model.state.failed_steps < max_failed_steps) return;
  model.state = {};
  ++model.faults;
}

/// The general solver works on whole voltages and currents, so the shadow's are added for it and taken off again.
[[gnu::noinline]] void step_in_full(SignalModel& model, const PortValues& bias_volts, double input_volts) noexcept {
  SignalModel::State& state = model.state;
  Sum sum = predict(model, input_volts);
  Column rows;
  sum.store(rows.data());
  PortValues open_volts, last_volts;
  for (int to = 0; to < SignalModel::port_count; ++to) {
    last_volts[to] = bias_volts[to] + state.rows[port_row + to];
    open_volts[to] = bias_volts[to] + rows[port_row + to];
  }
  for (int from = 0; from < SignalModel::port_count; ++from) {
    for (int to = 0; to < SignalModel::port_count; ++to) {
      model.group.ohms[from * circuit::padded(SignalModel::port_count) + to] = ohms(model, to, from);
      open_volts[to] -= ohms(model, to, from) * model.shadow.amperes[from];
    }
  }
  model.group.warm = model.group.warm && state.saturated;
  if (!circuit::solve_group<dsp::compiled_isa>(model.group, open_volts.data(), last_volts.data())) return fail(model);

  for (int i = 0; i < SignalModel::port_count; ++i) {
    sum.add(model.matrix[port_column + i].data(), model.group.amperes[i] - model.shadow.amperes[i]);
  }
  sum.store(rows.data());
  state.guess = {2 * rows[port_row + emitter1] - state.rows[port_row + emitter1],
                 2 * rows[port_row + emitter2] - state.rows[port_row + emitter2]};
  state.rows = rows;
  state.saturated = saturates(model, bias_volts, rows);
  state.failed_steps = 0;
}

[[gnu::always_inline]] inline float step(SignalModel& model, const PortValues& bias_volts, float input_volts,
                                         Guess& guess) noexcept {
  SignalModel::State& state = model.state;
  const double last_volts = state.rows[SignalModel::output_row];
  Outcome outcome = state.saturated ? Outcome::clipping : Outcome::closer;
#pragma GCC unroll 1
  for (int i = 0; i < max_clean_iterations && outcome == Outcome::closer; ++i) {
    outcome = step_cleanly(model, bias_volts, input_volts, guess);
  }
  if (outcome == Outcome::solved) [[likely]] {
    state.failed_steps = 0;
  } else {
    step_in_full(model, bias_volts, input_volts);
    guess = state.guess;
  }
  const double volts = state.rows[SignalModel::output_row];
  return static_cast<float>(volts + model.treble_lift * (volts - last_volts));
}

}  // namespace

template <>
void run_signal_model<dsp::compiled_isa>(SignalModel& model, float* volts, const float* ldr_siemens,
                                         int frames) noexcept {
  Guess guess = model.state.guess;  // A copy can stay in registers.
  for (int frame = 0; frame < frames; ++frame) {
    const double extra_siemens = ldr_siemens[frame] - model.midway_ldr_siemens;
    fold_ldr(model, extra_siemens);
    const PortValues bias_volts = shadow_volts(model.shadow, extra_siemens);
    for (int i = 0; i < model.steps_per_frame; ++i, ++volts) *volts = step(model, bias_volts, *volts, guess);
  }
  model.state.guess = guess;
}

}  // namespace reedbar::piano
