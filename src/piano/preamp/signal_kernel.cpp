#include <array>
#include <cmath>

#include "circuit/solver/columns.hpp"
#include "circuit/solver/newton.hpp"
#include "piano/preamp/signal_model.hpp"

// In ordinary playing a frame is one product of a matrix and a vector. A frame in which the preamp comes near to
// clipping goes to the general solver, step by step, with all four junctions.
namespace reedbar::piano {
namespace {

using Sum = circuit::Sum<preamp_rows>;
using FoldedMatrix = std::array<PreampColumn, FullModel::ldr_column>;

constexpr int port_row = FullModel::port_row, port_column = FullModel::port_column;
constexpr int max_failed_steps = 8;

[[gnu::always_inline]] inline Sum from_states(const PreampColumn* columns, const PreampColumn& states) noexcept {
  Sum sum(columns[0].data(), states[0]);
#pragma GCC unroll 5
  for (int i = 1; i < preamp_states; ++i) sum.add(columns[i].data(), states[i]);
  return sum;
}

[[gnu::always_inline]] inline float lifted(SignalModel& model, double volts, double last_volts) noexcept {
  return static_cast<float>(volts + model.treble_lift * (volts - last_volts));
}

/// The LDR's current for each volt that it would have without it: Sherman and Morrison's factor.
[[gnu::always_inline]] inline double loaded_siemens(double extra_siemens, double own_ohms) noexcept {
  return extra_siemens / (1 - extra_siemens * own_ohms);
}

/// A step that fails repeats the last output, and several in a row are a fault.
void fail(SignalModel& model) noexcept {
  if (++model.state.failed_steps < max_failed_steps) return;
  model.state = {};
  ++model.faults;
}

/// The general solver works on whole voltages and currents, so those at rest are added for it and taken off again.
void step_in_full(SignalModel& model, const FoldedMatrix& matrix, double input_volts) noexcept {
  const FullModel& full = model.full;
  SignalModel::State& state = model.state;
  Sum sum = from_states(matrix.data(), state.full_rows);
  sum.add(matrix[FullModel::input_column].data(), input_volts);
  PreampColumn rows;
  sum.store(rows.data());
  std::array<double, FullModel::port_count> open_volts, last_volts;
  for (int to = 0; to < FullModel::port_count; ++to) {
    last_volts[to] = full.rest_volts[to] + state.full_rows[port_row + to];
    open_volts[to] = full.rest_volts[to] + rows[port_row + to];
    for (int from = 0; from < FullModel::port_count; ++from) {
      const double ohms = matrix[port_column + from][port_row + to];
      model.group.ohms[from * circuit::padded(FullModel::port_count) + to] = ohms;
      open_volts[to] -= ohms * full.rest_amperes[from];
    }
  }
  model.group.warm = model.group.warm && state.in_full;
  state.in_full = true;
  if (!circuit::solve_group<dsp::compiled_isa>(model.group, open_volts.data(), last_volts.data())) return fail(model);

  for (int i = 0; i < FullModel::port_count; ++i) {
    sum.add(matrix[port_column + i].data(), model.group.amperes[i] - full.rest_amperes[i]);
  }
  sum.store(state.full_rows.data());
  const auto conducts = [&](int port) {
    return full.rest_volts[port] + state.full_rows[port_row + port] > full.ports[port].quiet_to_volts;
  };
  state.saturated = conducts(FullModel::collector1) || conducts(FullModel::collector2);
  state.failed_steps = 0;
}

[[gnu::noinline]] void frame_in_full(SignalModel& model, float* volts, double extra_siemens) noexcept {
  const FullModel& full = model.full;
  SignalModel::State& state = model.state;
  const PreampColumn& ldr = full.midway[FullModel::ldr_column];
  const double siemens = loaded_siemens(extra_siemens, ldr[FullModel::ldr_row]);
  FoldedMatrix matrix;
  for (int i = 0; i < FullModel::ldr_column; ++i) {
    const PreampColumn& midway = full.midway[i];
    circuit::add_scaled(matrix[i].data(), midway.data(), ldr.data(), siemens * midway[FullModel::ldr_row], preamp_rows);
  }
  if (!state.in_full) {
    state.full_rows = {};
    state.failed_steps = 0;
    for (int i = 0; i < preamp_states; ++i) state.full_rows[i] = state.rows[i];
    state.full_rows[FullModel::output_row] = state.last_volts;
  }
  for (int step = 0; step < model.steps_per_frame; ++step) {
    step_in_full(model, matrix, volts[step]);
    volts[step] = lifted(model, state.full_rows[FullModel::output_row], state.last_volts);
    state.last_volts = state.full_rows[FullModel::output_row];
  }
  from_states(model.clean.opening.data(), state.full_rows).store(state.rows.data());
  for (int i = 0; i < preamp_states; ++i) state.rows[i] = state.full_rows[i];
  // An endless drive keeps the next frame from the clean model, which knows nothing of the collector junctions.
  state.rows[CleanModel::first_drive] =
      state.saturated ? circuit::unbounded
                      : state.full_rows[port_row + FullModel::emitter1] * full.ports[0].forward.per_volt;
}

/// Changes nothing, and returns false, if the frame is beyond the clean model.
template <int steps>
[[gnu::always_inline]] inline bool frame_cleanly(SignalModel& model, float* volts, double extra_siemens) noexcept {
  using enum CleanModel::Source;
  const CleanModel& clean = model.clean;
  SignalModel::State& state = model.state;
  PreampColumn& rows = state.rows;
  const double siemens = loaded_siemens(extra_siemens, clean.early_ldr[early_ldr_amperes]);
  const double early = volts[0], late = volts[steps - 1];  // With one step, all weights of what is late are 0.
  const auto from_inputs = [&](const CleanModel::Weights& weights, int open_row) {
    return rows[open_row] + (weights[early_input] * early + weights[late_input] * late);
  };
  const double early_amperes = siemens * (rows[CleanModel::open_early_ldr] + clean.early_ldr[early_input] * early);
  const double late_amperes = siemens * (from_inputs(clean.late_ldr, CleanModel::open_late_ldr) +
                                         clean.late_ldr[early_ldr_amperes] * early_amperes);
  const double drive = from_inputs(clean.drive, CleanModel::open_drive) +
                       clean.drive[early_ldr_amperes] * early_amperes + clean.drive[late_ldr_amperes] * late_amperes;
  if (!(std::abs(drive) < CleanModel::widest_drive &&
        std::abs(rows[CleanModel::first_drive]) < CleanModel::widest_first_drive)) {
    return false;
  }
  const double square = drive * drive;
  const std::array<double, 4>& curve = clean.excess;
  const double excess = square * ((curve[0] + curve[1] * drive) + square * (curve[2] + curve[3] * drive));

  // The excess reaches the LDR at once, through C3.
  const double early_ldr = early_amperes + siemens * clean.early_ldr[excess_amperes] * excess;
  const double late_ldr = late_amperes + siemens * clean.late_ldr[excess_amperes] * excess;

  // A vector of rows at a time. Given whole columns, a browser's compiler loads them all first, and runs out of
  // registers.
  std::array<dsp::Doubles, preamp_states> states;
#pragma GCC unroll 6
  for (int i = 0; i < preamp_states; ++i) states[i] = rows[i];
#pragma GCC unroll 6
  for (int row = 0; row < preamp_rows; row += circuit::lanes) {
    const auto column = [&](int index) { return circuit::load(&clean.matrix[index][row]); };
    dsp::Doubles sum = column(0) * states[0];
#pragma GCC unroll 5
    for (int i = 1; i < preamp_states; ++i) sum += column(i) * states[i];
    sum += column(preamp_states + early_input) * early;
    if constexpr (steps == 2) sum += column(preamp_states + late_input) * late;
    sum += column(preamp_states + excess_amperes) * excess;
    sum += column(preamp_states + early_ldr_amperes) * early_ldr;
    if constexpr (steps == 2) sum += column(preamp_states + late_ldr_amperes) * late_ldr;
    sum.store_aligned(&rows[row]);
  }

  volts[0] = lifted(model, rows[CleanModel::early_output], state.last_volts);
  if constexpr (steps == 2) volts[1] = lifted(model, rows[CleanModel::late_output], rows[CleanModel::early_output]);
  state.last_volts = rows[CleanModel::early_output + steps - 1];
  state.in_full = false;
  return true;
}

template <int steps>
void run_frames(SignalModel& model, float* volts, const float* ldr_siemens, int frames) noexcept {
  for (int frame = 0; frame < frames; ++frame, volts += steps) {
    const double extra_siemens = ldr_siemens[frame] - model.full.midway_ldr_siemens;
    if (!frame_cleanly<steps>(model, volts, extra_siemens)) [[unlikely]] {
      frame_in_full(model, volts, extra_siemens);
    }
  }
}

}  // namespace

template <>
void run_signal_model<dsp::compiled_isa>(SignalModel& model, float* volts, const float* ldr_siemens,
                                         int frames) noexcept {
  (model.steps_per_frame == 2 ? run_frames<2> : run_frames<1>)(model, volts, ldr_siemens, frames);
}

}  // namespace reedbar::piano
