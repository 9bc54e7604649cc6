#include "circuit/devices/bipolar.hpp"

#include "circuit/devices/gummel_poon.hpp"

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

  if (needs_gummel_poon(model)) use_gummel_poon(model, emitter, collector);
  const double leakage_amperes = emitter.gummel_poon ? 0 : model.saturation_amperes;
  const int b = network.behind(transistor.base, model.base_ohms);
  const int e = network.behind(transistor.emitter, model.emitter_ohms);
  const int c = network.behind(transistor.collector, model.collector_ohms);

  // A junction's current enters at the far terminal, and 1/β as much again at the base.
  const double sign = model.pnp ? -1 : 1;
  const auto add = [&](const Port& port, int near, int far, double beta, const Depletion& depletion) {
    const Terms path{{far, sign}, {b, sign / beta}, {near, -sign * (1 + 1 / beta)}};
    network.add_port(port, between(b, near, sign), path, leakage_amperes);
    network.add_depletion(depletion);
  };
  add(emitter, e, c, model.forward_beta, model.emitter_depletion);
  if (model.forward_transit_seconds * (1 + model.forward_beta) > least_lag_seconds) {
    network.add_stored_charge(between(b, e, sign), model.forward_transit_seconds);
  }
  add(collector, c, e, model.reverse_beta, model.collector_depletion);
  if (model.reverse_transit_seconds * (1 + model.reverse_beta) > 2 * least_lag_seconds) {
    // The collector port's current holds more than the junction's own. This port has that alone, and sleeps until the
    // transistor saturates.
    network.add_port({Port::Law::junction, collector.forward}, between(b, c, sign), {}, 0);
    network.add_stored_charge(between(b, c, sign), model.reverse_transit_seconds);
  }
}

}  // namespace reedbar::circuit
