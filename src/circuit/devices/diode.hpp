#pragma once

#include "circuit/devices/port.hpp"
#include "circuit/model/network.hpp"

namespace reedbar::circuit {

/// What a maker's model adds to Shockley's law: recombination in the depletion layer, and high injection.
struct RealDiode {
  DiodeModel model;
  Junction recombination;
};

/// Any thread.
void real_diode_law(const Port& port, Tangent& tangent) noexcept;

/// Like diodes between the same two nodes share one port, whichever way they face. Not for the audio thread.
void connect_diodes(Network& network, const std::vector<Diode>& diodes);

/// The law of a lone junction, or of two back to back. Any thread.
[[gnu::always_inline]] inline void diode_law(const Port& port, Tangent& tangent) noexcept {
  Conduction sum = port.forward.at(tangent.volts);
  if (port.law == Port::Law::back_to_back) {
    const Conduction reverse = port.reverse.at(-tangent.volts);
    sum = {sum.amperes - reverse.amperes, sum.siemens + reverse.siemens};
  }
  tangent.junction = sum;
  tangent.amperes = sum.amperes;
  tangent.siemens = sum.siemens;
}

}  // namespace reedbar::circuit
