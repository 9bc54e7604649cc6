#pragma once

#include <optional>

#include "circuit/formula/formula.hpp"

// The two formulas of which an op-amp's macro-model is made. Knowing one, a solver can tell how far its tangent holds.
// Not for the audio thread.
namespace reedbar::circuit {

/// Three straight lines of one input, as a clamp or a rail has.
struct Ramps {
  double offset, slope;            // The line between the corners.
  double low_corner, low_slope;    // What the slope gains below it.
  double high_corner, high_slope;  // And above it.
};

/// Nothing unless the formula is sums, minima, maxima and magnitudes of one input, with one corner or two.
std::optional<Ramps> as_ramps(const Formula& formula);

/// Whether it is a tanh of its one input, with any scales and offsets.
bool is_lone_tanh(const Formula& formula);

}  // namespace reedbar::circuit
