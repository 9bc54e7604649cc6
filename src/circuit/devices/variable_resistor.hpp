#pragma once

#include <cstdint>

#include "circuit/circuit.hpp"

namespace reedbar::circuit {

struct Network;

/// A resistance that moves while the circuit plays: one side of a pot, a switch, or a resistor under an LFO.
struct VariableResistor {
  enum class Kind : std::uint8_t { track_before_wiper, track_after_wiper, normally_open, normally_closed, modulated };

  Kind kind = Kind::modulated;
  int control = 0;  // Its knob; for `modulated`, its LFO.
  double ohms = 0;
  double shape = 0;  // A pot's share at half a turn, or a modulated resistor's excursion.

  /// With its control at `position`, from 0 to 1. Any thread.
  double siemens(double position) const noexcept;
};

/// Not for the audio thread.
void connect_pot(Network& network, const Pot& pot);
void connect_switch(Network& network, const Switch& contact);
void connect_resistor(Network& network, const Resistor& resistor);

}  // namespace reedbar::circuit
