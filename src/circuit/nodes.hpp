#pragma once

#include <string_view>
#include <vector>

#include "circuit/circuit.hpp"

namespace reedbar::circuit {

/// The nodes that a user knows by name, in rising order: all but ground and Circuit::inner_nodes.
std::vector<Node> named_nodes(const Circuit& circuit);

/// The one of named_nodes() with that name, or else with that name in another case. Throws text::InputError.
Node node_named(const Circuit& circuit, std::string_view name);

}  // namespace reedbar::circuit
