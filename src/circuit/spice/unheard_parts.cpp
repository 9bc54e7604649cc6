#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "circuit/netlist/wiring.hpp"
#include "circuit/spice/deck.hpp"

namespace reedbar::circuit {
namespace {

/// Joins the nodes that can move one another. A node that a source holds against ground passes nothing on.
NodeGroups influences(Circuit& circuit, const NodeGroups& held) {
  NodeGroups groups(circuit.nodes.size());
  const auto join_free = [&](const std::vector<Node>& nodes) {
    const auto first = std::ranges::find_if(nodes, [&](Node node) { return !held.joined(node, ground); });
    for (const Node node : nodes) {
      if (!held.joined(node, ground)) groups.join(*first, node);
    }
  };
  for (const WiredPart& part : wiring_of(circuit)) {
    std::vector<Node> nodes(part.pins.size());
    std::ranges::transform(part.pins, nodes.begin(), [](const Pin& pin) { return *pin.node; });
    join_free(nodes);
  }
  for (const MutualInductance& mutual : circuit.mutual_inductances) {
    const Inductor &first = circuit.inductors[mutual.first], &second = circuit.inductors[mutual.second];
    join_free({first.a, first.b, second.a, second.b});
  }
  return groups;
}

void drop_idle_knobs(Circuit& circuit) {
  std::vector<Knob> kept;
  for (int knob = 0; knob < std::ssize(circuit.knobs); ++knob) {
    bool used = false;
    const auto renumber = [&](auto& parts) {
      for (auto& part : parts) {
        if (part.knob != knob) continue;
        part.knob = static_cast<int>(kept.size());
        used = true;
      }
    };
    renumber(circuit.pots), renumber(circuit.rheostats), renumber(circuit.switches);
    if (used) kept.push_back(circuit.knobs[knob]);
  }
  circuit.knobs = kept;
}

}  // namespace

void drop_unheard_parts(Draft& draft) {
  Circuit& circuit = draft.circuit;
  std::set<int> sensed;  // What flows through these is heard, so they hold nothing still.
  for (const ControlledSource& source : circuit.controlled_sources) {
    for (const Probe& probe : source.probes) sensed.insert(probe.source);
  }
  NodeGroups held(circuit.nodes.size());
  for (int i = 0; i < std::ssize(circuit.voltage_sources); ++i) {
    if (!sensed.contains(i)) held.join(circuit.voltage_sources[i].plus, circuit.voltage_sources[i].minus);
  }
  if (held.joined(circuit.output, ground)) return;
  const NodeGroups groups = influences(circuit, held);
  const auto is_unheard = [&](Node node) { return !held.joined(node, ground) && !groups.joined(node, circuit.output); };

  std::set<std::pair<std::string, bool>> names;
  for (const WiredPart& part : wiring_of(circuit)) {
    names.emplace(part.label->name,
                  std::ranges::any_of(part.pins, [&](const Pin& pin) { return is_unheard(*pin.node); }));
  }
  const auto drop = [&](auto& parts) {
    return std::erase_if(parts, [&](auto& part) { return !names.contains({part.label.name, false}); });
  };
  drop(circuit.resistors), drop(circuit.capacitors), drop(circuit.current_sources), drop(circuit.controlled_sources);
  drop(circuit.pots), drop(circuit.rheostats), drop(circuit.switches);
  const std::size_t devices = drop(circuit.diodes) + drop(circuit.bipolars) + drop(circuit.jfets) +
                              drop(circuit.mosfets) + drop(circuit.triodes) + drop(circuit.pentodes) +
                              drop(circuit.op_amps);
  drop_idle_knobs(circuit);
  for (Node node = 1; node < std::ssize(circuit.nodes); ++node) {
    if (is_unheard(node) && !draft.is_inner(node)) circuit.inner_nodes.push_back(node);
  }
  if (devices > 0) {
    draft.warn({}, "what cannot reach the output is left out, with " + std::to_string(devices) + " of the devices");
  }
}

}  // namespace reedbar::circuit
