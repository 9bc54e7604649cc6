#pragma once

#include "circuit/model/network.hpp"

namespace reedbar::circuit {

/// Koren's pentode, with grid current and the capacitances between its electrodes. Not for the audio thread.
void connect_pentode(Network& network, const Pentode& pentode);

}  // namespace reedbar::circuit
