#include "circuit/devices/bipolar.hpp"

namespace reedbar::circuit {

void connect_bipolar(Network& network, const Bipolar& transistor) {
  const BipolarModel& model = transistor.model;
  const bool early = model.early_volts > 0;
  Port emitter(early ? Port::Law::bipolar : Port::Law::junction,
               Junction(model.saturation_amperes, model.emission * model.thermal_volts));
  Port collector = emitter;
  if (early) {
    // The one mix of the two ports' currents that flows from collector to emitter and leaves the base alone.
    emitter.early_per_volt = 1 / (model.early_volts * (1 + (1 + model.reverse_beta) / model.forward_beta));
    collector.early_per_volt = -emitter.early_per_volt * model.reverse_beta / model.forward_beta;
  }

  // A junction's current enters at the far terminal, and 1/β as much again at the base.
  const double sign = model.pnp ? -1 : 1;
  const auto add = [&](const Port& port, Node near, Node far, double beta) {
    const Terms path{{far, sign}, {transistor.base, sign / beta}, {near, -sign * (1 + 1 / beta)}};
    network.add_port(port, between(transistor.base, near, sign), path, model.saturation_amperes);
  };
  add(emitter, transistor.emitter, transistor.collector, model.forward_beta);
  add(collector, transistor.collector, transistor.emitter, model.reverse_beta);
}

}  // namespace reedbar::circuit
