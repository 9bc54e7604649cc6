#pragma once

#include "circuit/devices/bipolar.hpp"
#include "circuit/devices/controlled_source.hpp"
#include "circuit/devices/diode.hpp"
#include "circuit/devices/gummel_poon.hpp"
#include "circuit/devices/jfet.hpp"
#include "circuit/devices/triode.hpp"

namespace reedbar::circuit {

/// How many ports the device that starts at this one has.
inline int ports_of_device(const Port& first) noexcept {
  return first.law == Port::Law::formula ? first.formula->inputs() : first.paired() ? 2 : 1;
}

/// Takes the tangents of the device that starts at `ports[0]`, at the voltages that they hold, and returns how many
/// ports it has. For the simple laws only. Any thread.
[[gnu::always_inline]] inline int take_tangents(const Port* ports, Tangent* tangents) noexcept {
  switch (ports[0].law) {
    case Port::Law::bipolar: bipolar_law(ports[0], ports[1], tangents[0], tangents[1]); return 2;
    case Port::Law::jfet: jfet_law(ports[0], tangents[0], tangents[1]); return 2;
    case Port::Law::triode: triode_law(ports[0], tangents[0], tangents[1]); return 2;
    default: diode_law(ports[0], tangents[0]); return 1;
  }
}

/// The same for every law. Any thread.
[[gnu::always_inline]] inline int take_any_tangents(const Port* ports, Tangent* tangents) noexcept {
  switch (ports[0].law) {
    case Port::Law::real_diode: real_diode_law(ports[0], tangents[0]); return 1;
    case Port::Law::gummel_poon: gummel_poon_law(ports[0], ports[1], tangents[0], tangents[1]); return 2;
    case Port::Law::formula: return formula_law(ports[0], tangents);
    default: return take_tangents(ports, tangents);
  }
}

}  // namespace reedbar::circuit
