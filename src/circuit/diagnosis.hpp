#pragma once

#include <string>
#include <vector>

#include "circuit/circuit.hpp"
#include "circuit/simulator.hpp"

namespace reedbar::circuit {

/// Warnings of slips that only show once the circuit is solved, each a whole line. `simulator` is the circuit's own. It
/// may solve the circuit dozens of times more, with pins swapped. Not for the audio thread.
std::vector<std::string> diagnose(const Circuit& circuit, const Simulator& simulator);

}  // namespace reedbar::circuit
