#pragma once

#include "circuit/circuit.hpp"

// Not for the audio thread.
namespace reedbar::circuit {

/// The circuit with the rails of each op-amp that has supply pins set from where those pins rest.
Circuit with_supply_rails(Circuit circuit);

/// The largest voltage of any source, either way.
double highest_supply_volts(const Circuit& circuit);

}  // namespace reedbar::circuit
