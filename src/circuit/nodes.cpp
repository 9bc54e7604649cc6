#include "circuit/nodes.hpp"

#include <algorithm>
#include <iterator>

#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {

std::vector<Node> named_nodes(const Circuit& circuit) {
  std::vector<Node> nodes;
  for (Node node = ground + 1; node < std::ssize(circuit.nodes); ++node) {
    if (std::ranges::count(circuit.inner_nodes, node) == 0) nodes.push_back(node);
  }
  return nodes;
}

Node node_named(const Circuit& circuit, std::string_view name) {
  const std::vector<Node> nodes = named_nodes(circuit);
  std::vector<std::string_view> names;
  names.reserve(nodes.size());
  for (const Node node : nodes) names.emplace_back(circuit.nodes[node]);
  auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    found = std::ranges::find_if(names, [name](auto known) { return text::equal_ignoring_case(known, name); });
  }
  if (found != names.end()) return nodes[found - names.begin()];
  throw text::InputError("the circuit has no node " + text::in_quotes(name) + text::suggestion(name, names));
}

}  // namespace reedbar::circuit
