#pragma once

#include <optional>
#include <string>

#include "circuit/circuit.hpp"

// How many steps the solver takes for each sample, where the netlist does not say. Not for the audio thread.
namespace reedbar::circuit {

struct Network;

int usual_oversampling(const Network& network, double sample_rate);

/// A deck that was written for SPICE knows nothing of real time, and more aliasing is better than no sound. So a large
/// one is given less than the usual oversampling, and the warning is returned. Only its size and the rate decide, never
/// a timing: a patch sounds the same on every machine, live or rendered.
std::optional<std::string> fit_deck_to_real_time(Circuit& circuit, double sample_rate);

}  // namespace reedbar::circuit
