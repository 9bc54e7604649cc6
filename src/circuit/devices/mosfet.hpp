#pragma once

#include "circuit/model/network.hpp"

namespace reedbar::circuit {

/// Adds the channel's formula, the bulk's diodes, and fixed capacitances at the gate. Not for the audio thread.
void connect_mosfet(Network& network, const Mosfet& transistor);

}  // namespace reedbar::circuit
