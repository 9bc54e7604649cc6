#include "circuit/devices/pentode.hpp"

#include "circuit/devices/controlled_source.hpp"
#include "circuit/devices/diode.hpp"
#include "circuit/koren.hpp"

namespace reedbar::circuit {

// E = Vs/Kp · ln(1 + exp(Kp · (1/µ + Vg/Vs))). The plate takes 2 · E^Ex / Kg1 · atan(Vp / Kvb), and the screen
// (Vs/µ + Vg)^Ex / Kg2.
void connect_pentode(Network& network, const Pentode& pentode) {
  const PentodeModel& model = pentode.model;
  const Expression grid = Expression::variable(0), plate = Expression::variable(2);
  const Expression screen = maximum(Expression::variable(1), 1e-3);
  const Expression drive =
      screen / model.kp * function_of(Operation::softplus, model.kp * (1 / model.mu + grid / screen));
  const Expression knee = function_of(Operation::atan, maximum(plate, 0.0) / model.kvb);

  const auto at = [&](Node electrode) { return between(electrode, pentode.cathode); };
  connect_formula(network, 2 / model.kg1 * power(drive, model.ex) * knee,
                  {at(pentode.grid), at(pentode.screen), at(pentode.plate)}, at(pentode.plate));
  connect_formula(network, power(maximum(screen / model.mu + grid, 0.0), model.ex) / model.kg2,
                  {at(pentode.grid), at(pentode.screen)}, at(pentode.screen));
  const DiodeModel grid_diode{.saturation_amperes = grid_saturation_amperes, .series_ohms = grid_series_ohms};
  connect_diodes(network, {{{}, pentode.grid, pentode.cathode, grid_diode}});

  network.add_capacitor(pentode.grid, pentode.cathode, model.grid_cathode_farads);
  network.add_capacitor(pentode.grid, pentode.plate, model.grid_plate_farads);
  network.add_capacitor(pentode.plate, pentode.cathode, model.plate_cathode_farads);
}

}  // namespace reedbar::circuit
