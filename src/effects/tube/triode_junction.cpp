#include "effects/tube/triode_junction.hpp"

#include <algorithm>
#include <cmath>

#include "circuit/koren.hpp"

namespace reedbar::effects::tube {
namespace {

constexpr int most_steps = 60;
constexpr double last_step_volts = 1e-5;  // Convergence is quadratic, so what is left is about its square.

}  // namespace

TriodeJunction::Solution TriodeJunction::solve(const Ports& incident, Ports guess) const noexcept {
  PortMatrix volts_per_wave;
  for (int step = 0; step < most_steps; ++step) {
    const auto grid = circuit::grid_current(guess.grid);
    const auto plate = circuit::plate_current(model, guess.grid, guess.plate);
    const PortMatrix siemens{{grid.per_grid_volt, plate.per_grid_volt}, {0, plate.per_plate_volt}};
    volts_per_wave = inverse(diagonal(1, 1) + port_ohms * siemens);
    const Ports change = volts_per_wave * (incident - guess - port_ohms * Ports{grid.amperes, plate.amperes});
    // Below zero the plate has no slope to come back by, so it may only approach it.
    guess = {guess.grid + change.grid, std::max(guess.plate + change.plate, guess.plate / 4)};
    if (std::abs(change.grid) + std::abs(change.plate) < last_step_volts) break;
  }
  return {guess, volts_per_wave.from_grid};
}

double TriodeJunction::grid_wave_for(double grid_volts, double plate_wave) const noexcept {
  // With no resistance in its row, the grid is held at its incident wave.
  const TriodeJunction held{model, {{0, port_ohms.from_grid.plate}, {0, port_ohms.from_plate.plate}}};
  const Ports amperes{
      circuit::grid_current(grid_volts).amperes,
      circuit::plate_current(model, grid_volts, held.port_volts({grid_volts, plate_wave}).plate).amperes};
  return grid_volts + (port_ohms * amperes).grid;
}

}  // namespace reedbar::effects::tube
