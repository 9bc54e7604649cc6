#include "circuit/sparse/tape.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace reedbar::circuit {

Tape::Tape() { input(Program::one, {1, 1, 1, 1}); }

Weight Tape::input(int place, const Samples& samples, BlockSet follows) {
  nodes_.push_back({.place = place, .follows = follows, .samples = samples});
  return {1, size() - 1};
}

Weight Tape::add_product(Weight addend, Weight a, Weight b) {
  const double scale = a.scale * b.scale;
  if (scale == 0) return addend;
  if (a.node > b.node) std::swap(a, b);
  if (addend.is_zero()) return in_range({scale, a.is_constant() ? b.node : record(1, none, a.node, b.node)});
  if (a.is_constant() && addend.node == b.node) {
    return addend.scale + scale == 0 ? Weight{} : Weight{addend.scale + scale, b.node};
  }
  return {addend.scale, record(scale / addend.scale, addend.node, a.node, b.node)};
}

Weight Tape::reciprocal(Weight divisor) {
  return {1 / divisor.scale, divisor.is_constant() ? 0 : record(1, none, divisor.node, none)};
}

// Along a chain of products a scale and its node could drift apart until one overflowed.
Weight Tape::in_range(Weight weight) {
  const double size = std::abs(weight.scale);
  if (weight.is_constant() || (size > 1e-40 && size < 1e40)) return weight;
  return {1, record(weight.scale, none, 0, weight.node)};
}

int Tape::record(double scale, int addend, int a, int b) {
  const auto [entry, is_new] = known_.try_emplace({scale, addend, a, b}, size());
  if (!is_new) return entry->second;
  const auto blocks_of = [&](int operand) { return operand == none ? 0 : nodes_[operand].follows; };
  Node node{
      .scale = scale, .addend = addend, .a = a, .b = b, .follows = blocks_of(addend) | blocks_of(a) | blocks_of(b)};
  for (const int operand : {addend, a, b}) {
    if (operand == none || nodes_[operand].follows != node.follows) continue;
    node.level = std::max(node.level, nodes_[operand].level + 1);
  }
  for (int i = 0; i < cases; ++i) {
    const auto of = [&](int operand) { return operand == none ? 0 : nodes_[operand].samples[i]; };
    node.samples[i] = b == none ? 1 / of(a) : of(addend) + scale * of(a) * of(b);
  }
  nodes_.push_back(node);
  return entry->second;
}

void Tape::write(const std::vector<std::pair<Weight, int>>& wanted, Program& program) const {
  std::vector<Node> nodes = nodes_;
  std::vector<char> needed(nodes.size());
  for (const auto& [weight, place] : wanted) {
    if (weight.is_constant()) {
      program.values[place] = weight.scale;
      continue;
    }
    // A bare product takes the scale in, and any other node is multiplied by it.
    const Node own = nodes[weight.node];
    const bool bare = own.b != none && own.addend == none;
    nodes.push_back(bare ? Node{weight.scale * own.scale, none, own.a, own.b, own.level, place, own.follows}
                         : Node{weight.scale, none, 0, weight.node, own.level + 1, place, own.follows});
    needed.push_back(1);
  }
  std::vector<int> order;
  for (int i = static_cast<int>(nodes.size()) - 1; i >= 0; --i) {
    if (!needed[i] || nodes[i].a == none) continue;
    order.push_back(i);
    for (const int operand : {nodes[i].addend, nodes[i].a, nodes[i].b}) {
      if (operand != none) needed[operand] = 1;
    }
  }
  // A node's operands follow fewer blocks, or the same. Those go by levels, so that neighbours seldom wait.
  std::ranges::sort(order, {}, [&](int i) {
    return std::tuple(std::popcount(nodes[i].follows), nodes[i].follows, nodes[i].level, nodes[i].b == none, i);
  });

  const auto at = [&](int node) { return node == none ? Program::zero : static_cast<Place>(nodes[node].place); };
  for (const int i : order) {
    Node& node = nodes[i];
    if (node.place == none) {
      node.place = static_cast<int>(program.values.size());
      program.values.push_back(0);
    }
    Program::Factoring& part = node.follows != 0 ? program.for_slopes : program.for_settings;
    if (part.stages.empty() || part.stages.back().follows != node.follows) part.stages.push_back({node.follows});
    if (node.b == none) {
      part.reciprocals.push_back({at(i), at(node.a)});
      ++part.stages.back().reciprocals;
      continue;
    }
    if (part.stages.back().reciprocals > 0) part.stages.push_back({node.follows});
    part.products.push_back({node.scale, at(i), at(node.addend), at(node.a), at(node.b)});
    ++part.stages.back().products;
  }
}

}  // namespace reedbar::circuit
