#pragma once

#include "circuit/simulator.hpp"

namespace reedbar::effects {

/// The share of one core that the user's circuits may take together. It leaves room for as much again during a
/// crossfade, and for the piano.
inline constexpr double max_core_share = 0.35;

/// The share of one core that the simulator takes to play a loud chord in real time. It counts this thread's CPU time,
/// so other programs do not add to it, and takes about 30 ms of that at most. Resets the simulator.
/// Not for the audio thread.
double measure_core_share(circuit::Simulator& simulator, double sample_rate);

}  // namespace reedbar::effects
