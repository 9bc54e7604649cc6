#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>
#include <stdexcept>

#include "piano/preamp/signal_model.hpp"

namespace reedbar::piano {
namespace {

using StepMatrix = decltype(FullModel::midway);
using FrameInputs = std::array<double, preamp_states + CleanModel::source_count>;

void accumulate(PreampColumn& sum, const PreampColumn& column, double weight) {
  for (int row = 0; row < preamp_rows; ++row) sum[row] += weight * column[row];
}

/// Folds each emitter junction's tangent into the matrix. Its column then takes only the current beyond the tangent.
StepMatrix with_tangents(const FullModel& full) {
  StepMatrix matrix = full.midway;
  for (const int port : {FullModel::emitter1, FullModel::emitter2}) {
    const int row = FullModel::port_row + port;
    const PreampColumn own = matrix[FullModel::port_column + port];
    const double siemens = full.rest_amperes[port] * full.ports[port].forward.per_volt;
    for (PreampColumn& column : matrix) accumulate(column, own, column[row] * siemens / (1 - siemens * own[row]));
  }
  return matrix;
}

/// The clean model's rows, with this frame's own values where the open ones go. The drives are means over its steps.
PreampColumn run_frame(const FullModel& full, const StepMatrix& matrix, int steps, const FrameInputs& inputs) {
  const double* sources = &inputs[preamp_states];
  PreampColumn frame{};
  std::copy_n(inputs.begin(), preamp_states, frame.begin());
  for (int step = 0; step < steps; ++step) {
    PreampColumn rows{};
    for (int i = 0; i < preamp_states; ++i) accumulate(rows, matrix[i], frame[i]);
    accumulate(rows, matrix[FullModel::input_column], sources[CleanModel::early_input + step]);
    accumulate(rows, matrix[FullModel::ldr_column], sources[CleanModel::early_ldr_amperes + step]);
    accumulate(rows, matrix[FullModel::port_column + FullModel::emitter2], sources[CleanModel::excess_amperes]);
    const auto drive = [&](int port) { return rows[FullModel::port_row + port] * full.ports[port].forward.per_volt; };
    std::copy_n(rows.begin(), preamp_states, frame.begin());
    frame[CleanModel::early_output + step] = rows[FullModel::output_row];
    frame[CleanModel::open_early_ldr + step] = rows[FullModel::ldr_row];
    frame[CleanModel::first_drive] += drive(FullModel::emitter1) / steps;
    frame[CleanModel::open_drive] += drive(FullModel::emitter2) / steps;
  }
  return frame;
}

/// Solves u = drive + feedback · (eᵘ − 1 − u) by Newton's method, and gives the bracket.
double excess_share(double drive, double feedback) {
  double u = drive;
  for (int i = 0; i < 20; ++i) u -= (u - drive - feedback * (std::expm1(u) - u)) / (1 - feedback * std::expm1(u));
  return std::expm1(u) - u;
}

/// Interpolates at Chebyshev's points, which leaves an error of under 1 % of the excess.
std::array<double, 4> excess_curve(double rest_amperes, double drive_per_ampere) {
  constexpr int size = 4;
  circuit::Matrix powers(size, size), values(size, 1);
  for (int point = 0; point < size; ++point) {
    const double drive = CleanModel::widest_drive * std::cos(std::numbers::pi * (point + 0.5) / size);
    for (int power = 0; power < size; ++power) powers(point, power) = std::pow(drive, power + 2);
    values(point, 0) = rest_amperes * excess_share(drive, drive_per_ampere * rest_amperes);
  }
  const std::optional<circuit::Matrix> curve = circuit::solve(powers, values);
  if (!curve) throw std::logic_error("the preamp's curve cannot be fitted");
  return {(*curve)(0, 0), (*curve)(1, 0), (*curve)(2, 0), (*curve)(3, 0)};
}

}  // namespace

CleanModel::CleanModel(const FullModel& full, int steps_per_frame) {
  const StepMatrix step = with_tangents(full);
  for (std::size_t column = 0; column < matrix.size(); ++column) {
    FrameInputs unit{};
    unit[column] = 1;
    matrix[column] = run_frame(full, step, steps_per_frame, unit);
  }
  for (int source = 0; source < source_count; ++source) {
    const PreampColumn& column = matrix[preamp_states + source];
    early_ldr[source] = column[open_early_ldr];
    late_ldr[source] = column[open_late_ldr];
    drive[source] = column[open_drive];
  }
  for (int i = 0; i < preamp_states; ++i) {
    std::copy(matrix[i].begin() + open_early_ldr, matrix[i].end(), opening[i].begin() + open_early_ldr);
  }
  // Looking a frame ahead lets the kernel find the currents before the product, and so get by with one.
  for (PreampColumn& column : matrix) {
    std::fill(column.begin() + open_early_ldr, column.end(), 0);
    for (int i = 0; i < preamp_states; ++i) accumulate(column, opening[i], column[i]);
  }
  excess = excess_curve(full.rest_amperes[FullModel::emitter2], drive[excess_amperes]);
}

}  // namespace reedbar::piano
