#pragma once

#include <algorithm>
#include <cmath>

#include "circuit/devices/port.hpp"
#include "circuit/koren.hpp"
#include "circuit/model/network.hpp"

// Koren's triode, with grid current and the capacitances between its electrodes.
namespace reedbar::circuit {

/// Adds the grid's port, then the plate's. Not for the audio thread.
void connect_triode(Network& network, const Triode& triode);

/// Any thread.
inline void triode_law(const Port& port, Tangent& grid, Tangent& plate) noexcept {
  const GridCurrent into_grid = grid_current(grid.volts);
  const PlateCurrent into_plate = plate_current(port.triode, grid.volts, plate.volts);
  grid = {grid.volts, into_grid.amperes, into_grid.per_grid_volt, 0};
  plate = {plate.volts, into_plate.amperes, into_plate.per_plate_volt, into_plate.per_grid_volt};
}

/// Where Newton's method may take the plate in one step. The law is flat below 0 V, so a step to there would be
/// followed by one back to the supply, for ever. Any thread.
inline double limit_plate(double from_volts, double to_volts) noexcept {
  return from_volts > 0.01 ? std::max(to_volts, from_volts / 8) : std::min(to_volts, 10.0);
}

/// How far the grid or plate can move before the tangent is no guide. The law bends most near 0 V. Any thread.
inline double electrode_reach(double volts) noexcept { return 0.2 + 0.3 * std::abs(volts); }

}  // namespace reedbar::circuit
