#include <algorithm>

#include "circuit/netlist/checks.hpp"
#include "circuit/netlist/wiring.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

constexpr double loop_breaking_ohms = 1e-3;  // Far below any real coil's.

/// A part that fixes the DC voltage between two nodes.
struct Branch {
  const Label* label;
  Node a, b;
  bool is_inductor = false;
};

// The branches on the way from `from` to `to`. They hold no loop, so there is at most one way.
bool find_way(const std::vector<Branch>& tree, Node from, Node to, std::vector<const Branch*>& way) {
  if (from == to) return true;
  for (const Branch& branch : tree) {
    if ((branch.a != from && branch.b != from) || (!way.empty() && way.back() == &branch)) continue;
    way.push_back(&branch);
    if (find_way(tree, branch.a == from ? branch.b : branch.a, to, way)) return true;
    way.pop_back();
  }
  return false;
}

[[noreturn]] void refuse_loop(const std::vector<Branch>& tree, const Branch& last, const Circuit& circuit) {
  const Word place = word_of(*last.label);
  std::vector<const Branch*> way;
  find_way(tree, last.a, last.b, way);
  if (way.empty()) {
    refuse(place, in_quotes(place.text) + " is a voltage source that is short-circuited, at node " +
                      in_quotes(circuit.nodes[last.a]));
  }
  std::string names;
  for (const Branch* const branch : way) names += (names.empty() ? "" : ", ") + in_quotes(branch->label->name);
  const bool has_inductor = std::ranges::any_of(way, &Branch::is_inductor);
  refuse(place, names + " and " + in_quotes(place.text) + " form a loop of voltage sources" +
                    (has_inductor ? " and inductors" : "") + "; put a resistor in it");
}

// The DC current around a loop of ideal coils could be anything.
void damp_inductor_loops(Draft& draft) {
  Circuit& circuit = draft.circuit;
  NodeGroups groups(circuit.nodes.size());
  for (Inductor& inductor : circuit.inductors) {
    if (!groups.joined(inductor.a, inductor.b)) {
      groups.join(inductor.a, inductor.b);
      continue;
    }
    const Node inner = draft.split_node(inductor.a);
    circuit.resistors.push_back({inductor.label, inductor.a, inner, loop_breaking_ohms});
    inductor.a = inner;
  }
}

}  // namespace

void check_source_loops(Draft& draft) {
  damp_inductor_loops(draft);
  const Circuit& circuit = draft.circuit;
  std::vector<Branch> branches;
  for (const auto& part : circuit.voltage_sources) branches.push_back({&part.label, part.plus, part.minus});
  for (const auto& part : circuit.delays) branches.push_back({&part.label, part.out, ground});
  for (const auto& part : circuit.reverbs) branches.push_back({&part.label, part.out, ground});
  for (const auto& part : circuit.controlled_sources) {
    // One that reads a current is a resistance of some kind.
    const bool reads_current = std::ranges::any_of(part.probes, [](const Probe& probe) { return probe.source >= 0; });
    if (part.sets_voltage && !reads_current) branches.push_back({&part.label, part.plus, part.minus});
  }
  for (const auto& part : circuit.op_amps) {
    if (part.model.output_ohms == 0) branches.push_back({&part.label, part.out, ground});
  }
  std::ranges::stable_sort(branches, {}, [](const Branch& branch) { return branch.label->line; });
  // Decks put a transformer's winding straight across a source, and the winding's own resistance then holds.
  if (!draft.is_spice) {
    for (const auto& part : circuit.inductors) branches.insert(branches.begin(), {&part.label, part.a, part.b, true});
  }

  NodeGroups groups(circuit.nodes.size());
  std::vector<Branch> tree;
  for (const Branch& branch : branches) {
    if (groups.joined(branch.a, branch.b)) refuse_loop(tree, branch, circuit);
    groups.join(branch.a, branch.b);
    tree.push_back(branch);
  }
}

}  // namespace reedbar::circuit
