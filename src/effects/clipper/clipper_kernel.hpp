#pragma once

#include <array>

#include "dsp/isa.hpp"
#include "effects/clipper/omega_table.hpp"

namespace reedbar::effects {

/// One step of a Clipper, with its knobs and its op-amps' regions folded in.
///
/// The diodes' drive is their voltage if they did not conduct, and their drop is what their current takes off that,
/// both in units of nVt. The drop is found last, so the states go without it, and it has a column in the next step.
struct ClipperStep {
  static constexpr int state_count = 6, op_amp_count = 2;
  enum Row { drive_row = 8, output_row, demand_row, row_count = demand_row + op_amp_count };  // After the states.
  enum Source { input = state_count, constant, last_drop, drop, source_count };               // Likewise.
  struct alignas(32) Column : std::array<double, row_count> {};

  std::array<Column, source_count> columns{};
  double knee = 0;  // ln(R · Is / nVt), plus OmegaTable::offset.
};

struct ClipperWork {
  ClipperStep step;
  ClipperStep::Column rows{};  // The states. After a step that was refused, also its demands.
  double last_drop = 0;
  std::array<double, ClipperStep::op_amp_count> lowest_demand{}, highest_demand{};
  const OmegaTable* omega = &OmegaTable::get();
};

/// Replaces input volts with output volts. Returns how many steps were made before one would have taken an op-amp out
/// of its region; that one has changed no state. Audio thread.
template <dsp::Isa>
int run_clipper(ClipperWork& work, float* volts, int steps) noexcept;

}  // namespace reedbar::effects
