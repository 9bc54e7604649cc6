#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "circuit/circuit.hpp"

namespace reedbar::circuit {

/// The nodes that a user knows by name, in rising order: all but ground and Circuit::inner_nodes.
std::vector<Node> named_nodes(const Circuit& circuit);

/// Their names, indexed by Node. The others' are empty.
std::vector<std::string> node_names(const Circuit& circuit);

/// The one with that name, or else with that name in another case. Throws text::InputError.
Node node_named(std::span<const std::string> node_names, std::string_view name);
Node node_named(const Circuit& circuit, std::string_view name);

}  // namespace reedbar::circuit
