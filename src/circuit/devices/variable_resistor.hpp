#pragma once

#include <cstdint>
#include <memory>

#include "circuit/circuit.hpp"

namespace reedbar::circuit {

class Formula;
struct Network;

/// A resistance that moves while the circuit plays: one side of a pot, a switch, a rheostat, or a resistor under an
/// LFO.
struct VariableResistor {
  enum class Kind : std::uint8_t {
    track_before_wiper,
    track_after_wiper,
    normally_open,
    normally_closed,
    modulated,
    formula
  };

  Kind kind = Kind::modulated;
  int control = 0;  // Its knob; for `modulated`, its LFO.
  double ohms = 0;
  double shape = 0;                        // A pot's share at half a turn, or a modulated resistor's excursion.
  std::shared_ptr<const Formula> formula;  // A rheostat's ohms.

  /// With its control at `position`, from 0 to 1. Any thread.
  double siemens(double position) const noexcept;

  /// The conductance that the model is made with. The nearer it is to all the others, the less is lost to rounding.
  double midway_siemens() const noexcept;
};

/// Not for the audio thread.
void connect_pot(Network& network, const Pot& pot);
void connect_rheostat(Network& network, const Rheostat& rheostat);
void connect_switch(Network& network, const Switch& contact);
void connect_resistor(Network& network, const Resistor& resistor);

}  // namespace reedbar::circuit
