#include "circuit/netlist/wiring.hpp"

#include <algorithm>
#include <numeric>

namespace reedbar::circuit {
namespace {

WiredPart wiring_of_source(ControlledSource& source) {
  using enum Pin::Role;
  // A current that depends on its own voltage is a resistor of some kind.
  const bool is_path = source.sets_voltage || std::ranges::count(source.probes, Probe{source.plus, source.minus}) > 0;
  WiredPart part{&source.label,
                 {{&source.plus, is_path ? conducts : senses}, {&source.minus, is_path ? conducts : senses}}};
  for (Probe& probe : source.probes) part.pins.insert(part.pins.end(), {{&probe.a, senses}, {&probe.b, senses}});
  return part;
}

}  // namespace

std::vector<WiredPart> wiring_of(Circuit& circuit) {
  using enum Pin::Role;
  std::vector<WiredPart> parts;
  const auto add = [&](const Label& label, std::initializer_list<Pin> pins, bool may_have_spare_pins = false) {
    parts.push_back({&label, pins, may_have_spare_pins});
  };
  for (auto& p : circuit.resistors) add(p.label, {{&p.a, conducts}, {&p.b, conducts}});
  for (auto& p : circuit.capacitors) add(p.label, {{&p.a, couples}, {&p.b, couples}});
  for (auto& p : circuit.inductors) add(p.label, {{&p.a, conducts}, {&p.b, conducts}});
  for (auto& p : circuit.voltage_sources) add(p.label, {{&p.plus, conducts}, {&p.minus, conducts}});
  for (auto& p : circuit.current_sources) add(p.label, {{&p.plus, needs_bias}, {&p.minus, needs_bias}});
  for (auto& p : circuit.diodes) add(p.label, {{&p.anode, conducts}, {&p.cathode, conducts}});
  for (auto& p : circuit.bipolars) {
    add(p.label, {{&p.collector, conducts}, {&p.base, conducts}, {&p.emitter, conducts}});
  }
  for (auto& p : circuit.jfets) add(p.label, {{&p.drain, conducts}, {&p.gate, needs_bias}, {&p.source, conducts}});
  for (auto& p : circuit.triodes) add(p.label, {{&p.plate, conducts}, {&p.grid, needs_bias}, {&p.cathode, conducts}});
  for (auto& p : circuit.mosfets) {
    add(p.label, {{&p.drain, conducts}, {&p.gate, needs_bias}, {&p.source, conducts}, {&p.bulk, conducts}});
  }
  for (auto& p : circuit.pentodes) {
    add(p.label, {{&p.plate, conducts}, {&p.grid, needs_bias}, {&p.cathode, conducts}, {&p.screen, conducts}});
  }
  for (auto& p : circuit.op_amps) {
    add(p.label, {{&p.out, drives}, {&p.plus, needs_bias}, {&p.minus, needs_bias}});
    if (!p.has_supply_pins) continue;
    parts.back().pins.insert(parts.back().pins.end(), {{&p.high_supply, needs_bias}, {&p.low_supply, needs_bias}});
  }
  for (auto& p : circuit.controlled_sources) parts.push_back(wiring_of_source(p));
  for (auto& p : circuit.rheostats) add(p.label, {{&p.a, conducts}, {&p.b, conducts}}, true);
  for (auto& p : circuit.pots) add(p.label, {{&p.a, conducts}, {&p.wiper, conducts}, {&p.b, conducts}}, true);
  for (auto& p : circuit.switches) add(p.label, {{&p.a, conducts}, {&p.b, conducts}}, true);
  for (auto& p : circuit.delays) add(p.label, {{&p.in, listens}, {&p.out, drives}});
  for (auto& p : circuit.reverbs) add(p.label, {{&p.in, listens}, {&p.out, drives}});
  return parts;
}

std::vector<int> signal_distances(Circuit& circuit, Node start, const std::vector<Node>& closed) {
  NodeGroups supplies(circuit.nodes.size());
  for (const VoltageSource& source : circuit.voltage_sources) {
    if (&source != &circuit.voltage_sources[circuit.input_source]) supplies.join(source.plus, source.minus);
  }
  const auto is_open = [&](Node node) {
    return !supplies.joined(node, ground) && std::ranges::count(closed, node) == 0;
  };

  std::vector<int> distances(circuit.nodes.size(), unreachable);
  if (!is_open(start)) return distances;
  const std::vector<WiredPart> parts = wiring_of(circuit);
  std::vector<Node> queue{start};
  distances[start] = 0;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const Node from = queue[next];
    for (const WiredPart& part : parts) {
      if (std::ranges::none_of(part.pins, [&](const Pin& pin) { return *pin.node == from; })) continue;
      for (const Pin& pin : part.pins) {
        if (distances[*pin.node] != unreachable || !is_open(*pin.node)) continue;
        distances[*pin.node] = distances[from] + 1;
        queue.push_back(*pin.node);
      }
    }
  }
  return distances;
}

NodeGroups::NodeGroups(std::size_t nodes) : group_(nodes) { std::iota(group_.begin(), group_.end(), 0); }

void NodeGroups::join(Node a, Node b) {
  const Node absorbed = group_[b];
  const Node kept = group_[a];
  std::ranges::replace(group_, absorbed, kept);
}

}  // namespace reedbar::circuit
