#pragma once

#include <vector>

#include "circuit/model/matrix.hpp"
#include "circuit/model/network.hpp"

namespace reedbar::circuit {

/// Sorts the ports into the smallest groups that can be solved one after another. It looks only at which entries of the
/// regular matrix `system` are zero, so the answer holds wherever the knobs are. Not for the audio thread.
std::vector<std::vector<int>> port_groups(const Network& network, const Matrix& system);

}  // namespace reedbar::circuit
