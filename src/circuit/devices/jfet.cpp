#include "circuit/devices/jfet.hpp"

namespace reedbar::circuit {

void connect_jfet(Network& network, const Jfet& transistor) {
  const JfetModel& model = transistor.model;
  Port port(Port::Law::jfet, Junction(model.gate_saturation_amperes, model.thermal_volts));
  port.jfet = model;
  port.quiet_tolerance_volts = 2e-3;  // The square law's tangent is then within β · 4 µV².

  const auto add = [&](Node end, double ohms, const Depletion& depletion) {
    const Terms terminals = between(transistor.gate, network.behind(end, ohms), model.p_channel ? -1 : 1);
    network.add_port(port, terminals, terminals, model.gate_saturation_amperes);
    network.add_depletion(depletion);
  };
  add(transistor.source, model.source_ohms, model.source_depletion);
  add(transistor.drain, model.drain_ohms, model.drain_depletion);
}

}  // namespace reedbar::circuit
