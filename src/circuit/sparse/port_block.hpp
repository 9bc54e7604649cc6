#pragma once

#include <array>

#include "circuit/sparse/program.hpp"

namespace reedbar::circuit {

/// Slopes kept from an earlier step may make the error that this much more or less voltage would.
inline constexpr double kept_slope_error_volts = 3e-7;

/// They are also kept within this share of the true ones, or errors would grow from step to step.
inline constexpr double kept_slope_error_share = 0.2;

/// An instruction set with narrower vectors uses only the first ones.
struct alignas(row_padding * sizeof(double)) Lanes : std::array<double, row_padding> {};

/// A port in each lane of a vector. A device's further ports are in the same lane of the blocks that follow; a pair
/// starts in an even block. Lanes to spare stay at zero.
struct PortBlock {
  static constexpr int spare = -1;

  // The tangent.
  Lanes volts, amperes, siemens, partner_siemens;

  Lanes kept_siemens, kept_partner_siemens;  // The slopes that the equations were last factored with.
  Lanes allowed_amperes;                     // The error that those may make. A formula sets its own as it goes.
  Lanes reach;                               // That error is foreseen for a step this long.
  Lanes least_step;                          // A part of `reach`, however short the last step was.
  Lanes solved_amperes, error_amperes;       // After the step: on the kept slopes, and what the true ones would add.
  Lanes owed_amperes;  // The last step's error. This step makes it up, which moves it to the top of the band.

  // See port_memory.hpp.
  Lanes memory, memory_per_volt, memory_per_ampere, memory_history;
  Lanes own_memory_share, partner_memory_share;
  Lanes past_amperes;  // What the two memories and the owed error add to the port's current.

  Lanes step;                 // From `volts` to the last solution.
  std::array<Lanes, 4> past;  // The solutions of the last steps, newest first.
  Lanes foreseen_volts;       // The curve through those, one step on.

  // As a Port's. A formula sets its own as it goes.
  Lanes tolerance_volts, quiet_tolerance_volts, quiet_from_volts, quiet_to_volts;

  Lanes of_formula;  // 1 or 0.
  Lanes last_volts;  // Where a formula's tangent was taken.

  Lanes free_step_volts;  // A shorter step needs no limiting.
  Lanes network_siemens;  // An ampere here moves no port or output by more than 1 / this.
  Lanes source_ohms;      // The linear network as the port sees it.

  std::array<Place, row_padding> places;                           // Of the solved voltages.
  std::array<int, row_padding> ports{spare, spare, spare, spare};  // Among the model's.
};

/// Where a batch of like devices sits.
struct Batch {
  Lanes owns;  // 1 or 0.
  int block, first_lane, end_lane;
};

/// The block that has the other port of any pair in this one.
constexpr int partner_of(int block, int blocks) noexcept { return (block ^ 1) < blocks ? block ^ 1 : block; }

}  // namespace reedbar::circuit
