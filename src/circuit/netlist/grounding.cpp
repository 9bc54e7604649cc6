#include <algorithm>

#include "circuit/netlist/checks.hpp"
#include "circuit/netlist/wiring.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

constexpr double leak_ohms = 1e9;  // A film capacitor's insulation.

// Groups the nodes that current can pass between: direct current, or also through capacitors.
NodeGroups current_paths(const std::vector<WiredPart>& parts, std::size_t nodes, bool through_capacitors) {
  using enum Pin::Role;
  NodeGroups groups(nodes);
  for (const WiredPart& part : parts) {
    const Pin* first = nullptr;
    for (const Pin& pin : part.pins) {
      if (pin.role == drives) groups.join(ground, *pin.node);
      if (pin.role != conducts && !(through_capacitors && pin.role == couples)) continue;
      if (first == nullptr) first = &pin;
      groups.join(*first->node, *pin.node);
    }
  }
  return groups;
}

// The parts on each node, once for each pin.
std::vector<std::vector<const WiredPart*>> parts_by_node(const std::vector<WiredPart>& parts, std::size_t nodes) {
  std::vector<std::vector<const WiredPart*>> by_node(nodes);
  for (const WiredPart& part : parts) {
    for (const Pin& pin : part.pins) by_node[*pin.node].push_back(&part);
  }
  return by_node;
}

void refuse_floating_nodes(const Draft& draft, const std::vector<WiredPart>& parts, const NodeGroups& direct) {
  const Circuit& circuit = draft.circuit;
  const NodeGroups coupled = current_paths(parts, circuit.nodes.size(), true);
  const auto by_node = parts_by_node(parts, circuit.nodes.size());
  const auto refuse_node = [&](Node node, const std::string& why) {
    refuse(draft.first_mention(node), "node " + in_quotes(circuit.nodes[node]) + " is floating: " + why);
  };
  for (Node node = 1; node < std::ssize(circuit.nodes); ++node) {
    if (direct.joined(node, ground) || draft.is_inner(node)) continue;
    if (by_node[node].size() == 1 && node != circuit.output && !by_node[node][0]->may_have_spare_pins) {
      refuse_node(node, "it connects only to " + in_quotes(by_node[node][0]->label->name) +
                            draft.node_suggestion(circuit.nodes[node]));
    }
    if (!coupled.joined(node, ground)) refuse_node(node, "it has no path to ground, which is node 0");
  }
  for (const WiredPart& part : parts) {
    for (const Pin& pin : part.pins) {
      if (pin.role != Pin::Role::needs_bias || direct.joined(*pin.node, ground) || draft.is_inner(*pin.node)) continue;
      refuse_node(*pin.node,
                  in_quotes(part.label->name) + " needs a DC path there; add a resistor to ground or to a bias");
    }
  }
}

void warn_of_no_ground(Draft& draft) {
  Circuit& circuit = draft.circuit;
  for (const WiredPart& part : wiring_of(circuit)) {
    const bool is_input = part.label == &circuit.voltage_sources[circuit.input_source].label;
    const auto is_grounded = [](const Pin& pin) { return *pin.node == ground || pin.role == Pin::Role::drives; };
    if (!is_input && std::ranges::any_of(part.pins, is_grounded)) return;
  }
  draft.warn({}, "no part touches ground, which is node 0, so no current flows");
}

void warn_of_loose_ends(Draft& draft) {
  Circuit& circuit = draft.circuit;
  const std::vector<WiredPart> parts = wiring_of(circuit);
  const auto by_node = parts_by_node(parts, circuit.nodes.size());
  for (Node node = 1; node < std::ssize(circuit.nodes) && draft.takes_warnings(); ++node) {
    if (draft.is_inner(node) || by_node[node].size() != 1 || node == circuit.output ||
        by_node[node][0]->may_have_spare_pins) {
      continue;
    }
    draft.warn(draft.first_mention(node),
               "node " + in_quotes(circuit.nodes[node]) + " is a loose end: it connects only to " +
                   in_quotes(by_node[node][0]->label->name) + draft.node_suggestion(circuit.nodes[node]));
  }
  for (const WiredPart& part : parts) {
    const bool is_idle =
        std::ranges::all_of(part.pins, [&](const Pin& pin) { return *pin.node == *part.pins[0].node; });
    if (is_idle && part.label->name.find('.') == std::string::npos) {
      draft.warn(word_of(*part.label), in_quotes(part.label->name) + " has every pin on one node, so it does nothing");
    }
  }
}

}  // namespace

void check_grounding(Draft& draft) {
  Circuit& circuit = draft.circuit;
  const std::vector<WiredPart> parts = wiring_of(circuit);
  NodeGroups direct = current_paths(parts, circuit.nodes.size(), false);
  if (!draft.is_spice) refuse_floating_nodes(draft, parts, direct);
  warn_of_no_ground(draft);  // Before a leak hides it.
  for (Node node = 1; node < std::ssize(circuit.nodes); ++node) {
    if (direct.joined(node, ground)) continue;
    const Word& place = draft.first_mention(node);
    if (!draft.is_inner(node)) {
      draft.warn(place, "node " + in_quotes(circuit.nodes[node]) +
                            " has no DC path to ground, so it is given a leak of " +
                            with_unit(leak_ohms, resistance.unit));
    }
    circuit.resistors.push_back(
        {{"leak at " + circuit.nodes[node], place.line, place.column}, node, ground, leak_ohms});
    direct.join(ground, node);
  }
}

void warn_of_slips(Draft& draft) {
  warn_of_loose_ends(draft);
  Circuit& circuit = draft.circuit;
  const VoltageSource& source = circuit.voltage_sources[circuit.input_source];
  const Node input = source.plus == ground ? source.minus : source.plus;
  const bool senses_current = std::ranges::any_of(circuit.controlled_sources, [](const ControlledSource& part) {
    return std::ranges::any_of(part.probes, [](const Probe& probe) { return probe.source >= 0; });
  });
  const bool all_paths_are_wires = !senses_current && circuit.mutual_inductances.empty();
  if (all_paths_are_wires && signal_distances(circuit, input)[circuit.output] == unreachable) {
    draft.warn(draft.output.value_or(Word{}), "no signal can reach the output from the input");
  }
}

}  // namespace reedbar::circuit
