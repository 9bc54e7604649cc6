#pragma once

#include "circuit/circuit.hpp"
#include "effects/tube/ports.hpp"

namespace reedbar::effects::tube {

/// A triode as the root of a wave digital filter. The circuit around it sends in the waves a = v + R·i through the
/// port resistances R, and gets back b = 2v − a. As i depends on v by Koren's law, finding v is an implicit solve.
/// The grid-to-plate capacitance couples the two ports, so R is a full matrix. Any thread may use it.
struct TriodeJunction {
  struct Solution {
    Ports volts;
    Ports per_grid_wave;  // The derivative of the volts by the grid's incident wave.
  };

  /// Newton's method from `guess`, to a nanovolt.
  Solution solve(const Ports& incident, Ports guess) const noexcept;

  Ports port_volts(const Ports& incident) const noexcept { return solve(incident, {0, incident.plate / 2}).volts; }

  /// The grid's incident wave that, with this one at the plate, puts `grid_volts` on the grid.
  double grid_wave_for(double grid_volts, double plate_wave) const noexcept;

  circuit::TriodeModel model;
  PortMatrix port_ohms;
};

}  // namespace reedbar::effects::tube
