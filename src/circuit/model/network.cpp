#include "circuit/model/network.hpp"

#include <utility>

#include "circuit/devices/laws.hpp"
#include "circuit/devices/op_amp.hpp"

namespace reedbar::circuit {
namespace {

/// Keeps a loop of inductors and sources solvable at DC.
constexpr double winding_ohms = 1e-6;

void connect_sources(Network& network, const Circuit& circuit) {
  for (int i = 0; i < std::ssize(circuit.voltage_sources); ++i) {
    const VoltageSource& source = circuit.voltage_sources[i];
    const int branch = network.add_branch(source.plus, source.minus);
    network.supplies.push_back({branch, source.volts});
    if (i == circuit.input_source) network.input = {{branch, 1}};
  }
  for (const CurrentSource& source : circuit.current_sources) {
    network.supplies.push_back({source.plus, -source.amperes});
    network.supplies.push_back({source.minus, source.amperes});
  }
}

void connect_inductor(Network& network, const Inductor& inductor) {
  // The branch's equation is V − L·dI/dt = 0, hence the sign.
  const int branch = network.add_branch(inductor.a, inductor.b, winding_ohms);
  network.reactances.push_back({{{branch, 1}}, -inductor.henries});
}

}  // namespace

Network::Network(const Circuit& circuit)
    : node_count(static_cast<int>(circuit.nodes.size())), unknown_count(node_count), output(circuit.output) {
  for (Node node = 1; node < node_count; ++node) add_conductance({{node, 1}}, leak_siemens / 10);
  connect_sources(*this, circuit);
  for (const Resistor& part : circuit.resistors) connect_resistor(*this, part);
  for (const Capacitor& part : circuit.capacitors) add_capacitor(part.a, part.b, part.farads);
  for (const Inductor& part : circuit.inductors) connect_inductor(*this, part);
  for (const Pot& part : circuit.pots) connect_pot(*this, part);
  for (const Switch& part : circuit.switches) connect_switch(*this, part);
  connect_diodes(*this, circuit.diodes);
  for (const Bipolar& part : circuit.bipolars) connect_bipolar(*this, part);
  for (const Jfet& part : circuit.jfets) connect_jfet(*this, part);
  for (const Triode& part : circuit.triodes) connect_triode(*this, part);
  for (const OpAmp& part : circuit.op_amps) connect_op_amp(*this, part);
  for (const Delay& part : circuit.delays) inserts.push_back({part.in, add_branch(part.out, ground)});
  for (const Reverb& part : circuit.reverbs) inserts.push_back({part.in, add_branch(part.out, ground)});
}

void Network::add_coupling(Terms path, Terms reading, double gain) {
  couplings.push_back({std::move(path), std::move(reading), gain});
}

void Network::add_capacitor(Node a, Node b, double farads) {
  if (a != b && farads > 0) reactances.push_back({between(a, b), farads});
}

void Network::add_variable(Node a, Node b, const VariableResistor& resistor) {
  if (a == b) return;  // The unused side of a rheostat.
  variables.push_back({resistor, between(a, b), resistor.siemens(0.5)});
  add_conductance(between(a, b), variables.back().midway_siemens);
}

int Network::add_branch(Node plus, Node minus, double series_ohms) {
  const Terms branch{{unknown_count, 1}};
  add_coupling(between(plus, minus), branch, 1);
  add_coupling(branch, between(plus, minus), 1);
  if (series_ohms > 0) add_coupling(branch, branch, -series_ohms);
  return unknown_count++;
}

void Network::add_port(const Port& port, const Terms& voltage, const Terms& path, double leakage_amperes) {
  ports.push_back({port, voltage, path});
  add_conductance(voltage, leak_siemens);
  for (const Term& term : path) supplies.push_back({term.unknown, term.weight * leakage_amperes});
}

}  // namespace reedbar::circuit
