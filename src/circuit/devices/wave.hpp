#pragma once

#include <memory>

#include "circuit/circuit.hpp"

// Sources that move by themselves. Not for the audio thread.
namespace reedbar::circuit {

class Insert;

/// The wave's part in the operating point.
double starting_volts(const Wave& wave, const Circuit& circuit);

/// An insert that gives how far the wave has moved from there, and ignores its input.
std::unique_ptr<Insert> make_wave(const Wave& wave, const Circuit& circuit, double step_rate);

}  // namespace reedbar::circuit
