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

std::vector<std::string> node_names(const Circuit& circuit) {
  std::vector<std::string> names(circuit.nodes.size());
  for (const Node node : named_nodes(circuit)) names[node] = circuit.nodes[node];
  return names;
}

Node node_named(std::span<const std::string> node_names, std::string_view name) {
  std::vector<std::string_view> names(node_names.begin(), node_names.end());
  auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    found = std::ranges::find_if(names, [name](auto known) { return text::equal_ignoring_case(known, name); });
  }
  if (found != names.end() && !name.empty()) return static_cast<Node>(found - names.begin());
  std::erase(names, "");
  throw text::InputError("the circuit has no node " + text::in_quotes(name) + text::suggestion(name, names));
}

Node node_named(const Circuit& circuit, std::string_view name) { return node_named(node_names(circuit), name); }

}  // namespace reedbar::circuit
