#pragma once

#include "circuit/devices/port.hpp"
#include "circuit/model/network.hpp"

// Ebers and Moll's transport model, with both junctions, and SPICE's forward Early voltage. A transistor with
// more to it has the law in gummel_poon.hpp.
namespace reedbar::circuit {

/// Adds the emitter junction's port, then the collector junction's. Without the Early effect they are two lone
/// junctions, and the collector's sleeps until the transistor saturates. Not for the audio thread.
void connect_bipolar(Network& network, const Bipolar& transistor);

/// The law with the Early effect, which scales the transport current by 1 − Vbc / Va. Any thread.
inline void bipolar_law(const Port& emitter_port, const Port& collector_port, Tangent& emitter,
                        Tangent& collector) noexcept {
  const Conduction forward = emitter.junction = emitter_port.forward.at(emitter.volts);
  const Conduction reverse = collector.junction = collector_port.forward.at(collector.volts);
  const double transport = forward.amperes - reverse.amperes;
  const double early = -transport * collector.volts;
  const double early_per_vbe = -forward.siemens * collector.volts;
  const double early_per_vbc = reverse.siemens * collector.volts - transport;

  emitter.amperes = forward.amperes + emitter_port.early_per_volt * early;
  emitter.siemens = forward.siemens + emitter_port.early_per_volt * early_per_vbe;
  emitter.partner_siemens = emitter_port.early_per_volt * early_per_vbc;
  collector.amperes = reverse.amperes + collector_port.early_per_volt * early;
  collector.siemens = reverse.siemens + collector_port.early_per_volt * early_per_vbc;
  collector.partner_siemens = collector_port.early_per_volt * early_per_vbe;
}

}  // namespace reedbar::circuit
