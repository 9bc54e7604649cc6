#pragma once

#include <string_view>

#include "circuit/circuit.hpp"

namespace reedbar::effects {

/// Reads one of the netlists compiled in from presets/rig, such as "overdrive.ped". Not for the audio thread.
circuit::Circuit rig_circuit(std::string_view file);

}  // namespace reedbar::effects
