#include "circuit/solver/columns.hpp"
#include "circuit/solver/workspace.hpp"

namespace reedbar::circuit {
namespace {

/// The Sherman-Morrison update: drives column `loop` with `gain` times row `row`, plus `constant`, and solves for the
/// first `columns` columns and `rows` rows.
void close_loop(Matrix& matrix, int row, int loop, double gain, double constant, int supplies, int columns,
                int rows) noexcept {
  double* drive = matrix.column(loop);
  const double closed = 1 / (1 - gain * drive[row]);
  for (int i = 0; i < columns; ++i) {
    if (i == loop) continue;
    double* column = matrix.column(i);
    add_scaled(column, column, drive, closed * (gain * column[row] + (i == supplies ? constant : 0)), rows);
  }
  scale(drive, drive, closed, rows);
}

void copy_columns(Matrix& to, const Matrix& from) noexcept {
  for (int i = 0; i < to.columns(); ++i) scale(to.column(i), from.column(i), 1, to.stride());
}

/// An op-amp at a rail has its demand taken away, and the rail's voltage put in its place.
void copy_with_regions(const Workspace& work, Matrix& to, const Matrix& from) noexcept {
  const Model& model = work.model;
  copy_columns(to, from);
  for (int i = 0; i < model.rows.op_amps.count; ++i) {
    if (work.regions[i] == Region::linear) continue;
    const OpAmpModel& op_amp = model.op_amps[i];
    const double rail_volts = work.regions[i] == Region::high ? op_amp.high_rail_volts : op_amp.low_rail_volts;
    close_loop(to, model.rows.op_amps[i], model.columns.op_amps[i], -1, rail_volts, model.columns.supplies,
               to.columns(), to.stride());
  }
}

void bound_demands(Workspace& work) noexcept {
  for (int i = 0; i < work.model.rows.op_amps.count; ++i) {
    const DemandRange range = demand_range(work.model.op_amps[i], work.regions[i]);
    work.lowest[work.model.rows.op_amps[i]] = range.lowest_volts;
    work.highest[work.model.rows.op_amps[i]] = range.highest_volts;
  }
}

}  // namespace

template <>
void fold_resistors<dsp::compiled_isa>(Workspace& work, const double* siemens, double supply_share) noexcept {
  const Model& model = work.model;
  Matrix& tuned = work.glide_to;
  copy_columns(tuned, model.matrix);
  double* supplies = tuned.column(model.columns.supplies);
  scale(supplies, supplies, supply_share, tuned.stride());
  // From the last to the first, so that each leaves its own row and column behind.
  for (int i = model.rows.variables.count - 1; i >= 0; --i) {
    const int row = model.rows.variables[i], loop = model.columns.variables[i];
    close_loop(tuned, row, loop, siemens[i] - model.midway_siemens[i], 0, model.columns.supplies, loop, padded(row));
  }
}

template <>
void fold_op_amps<dsp::compiled_isa>(Workspace& work) noexcept {
  if (work.glide_frames == 0) {
    copy_with_regions(work, work.matrix, work.glide_to);
  } else {
    copy_with_regions(work, work.matrix, work.glide_from);
    copy_with_regions(work, work.slope, work.glide_to);
    double* matrix = work.matrix.column(0);
    double* slope = work.slope.column(0);
    const int entries = work.matrix.columns() * work.matrix.stride();
    add_scaled(slope, slope, matrix, -1, entries);
    scale(slope, slope, 1.0 / work.glide_frames, entries);
    if (work.glided_frames > 0) add_scaled(matrix, matrix, slope, work.glided_frames, entries);
  }
  bound_demands(work);
  gather_group_ohms(work);
}

}  // namespace reedbar::circuit
