#include "circuit/devices/triode.hpp"

namespace reedbar::circuit {

void connect_triode(Network& network, const Triode& triode) {
  Port port;
  port.law = Port::Law::triode;
  port.triode = triode.model;
  const auto add = [&](Node electrode, double tolerance_volts) {
    port.tolerance_volts = tolerance_volts;
    network.add_port(port, between(electrode, triode.cathode), between(electrode, triode.cathode), 0);
  };
  add(triode.grid, 2e-3);
  add(triode.plate, 0.05);  // A volt here does µ times less than one on the grid.

  network.add_capacitor(triode.grid, triode.cathode, triode.model.grid_cathode_farads);
  network.add_capacitor(triode.grid, triode.plate, triode.model.grid_plate_farads);
  network.add_capacitor(triode.plate, triode.cathode, triode.model.plate_cathode_farads);
}

}  // namespace reedbar::circuit
