#include "circuit/model/network.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "circuit/devices/controlled_source.hpp"
#include "circuit/devices/laws.hpp"
#include "circuit/devices/mosfet.hpp"
#include "circuit/devices/op_amp.hpp"
#include "circuit/devices/pentode.hpp"
#include "circuit/devices/wave.hpp"

namespace reedbar::circuit {
namespace {

/// Keeps a loop of inductors and sources solvable at DC.
constexpr double winding_ohms = 1e-6;

/// A junction's own charge moves far faster than a step, where the trapezoidal rule would ring. This damps it.
constexpr double junction_rate_share = 0.95;

double farads_at(const Depletion& layer, double volts) {
  const double share = volts / layer.potential_volts, bend = std::min(share, layer.straight_from);
  return layer.farads * std::pow(1 - bend, -layer.grading) * (1 + layer.grading * (share - bend) / (1 - bend));
}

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

void connect_inductors(Network& network, const Circuit& circuit) {
  const std::size_t first = network.reactances.size();
  for (const Inductor& inductor : circuit.inductors) {
    // The branch's equation is V − L·dI/dt = 0, hence the sign.
    const int branch = network.add_branch(inductor.a, inductor.b, winding_ohms);
    network.reactances.push_back({{{branch, 1}}, -inductor.henries});
  }
  const auto link = [&](int from, int to, double coupling) {
    Network::Reactance& own = network.reactances[first + from];
    const Network::Reactance& other = network.reactances[first + to];
    if (own.other_path.empty()) own.other_path = own.terms;
    const double turns_ratio = std::sqrt(other.farads_or_henries / own.farads_or_henries);
    own.other_path.push_back({other.terms[0].unknown, coupling * turns_ratio});
  };
  for (const MutualInductance& mutual : circuit.mutual_inductances) {
    link(mutual.first, mutual.second, mutual.coupling);
    link(mutual.second, mutual.first, mutual.coupling);
  }
}

}  // namespace

Network::Network(const Circuit& circuit)
    : node_count(static_cast<int>(circuit.nodes.size())), unknown_count(node_count), output(circuit.output) {
  for (Node node = 1; node < node_count; ++node) add_conductance({{node, 1}}, leak_siemens / 10);
  connect_sources(*this, circuit);
  for (const Resistor& part : circuit.resistors) connect_resistor(*this, part);
  for (const Capacitor& part : circuit.capacitors) add_capacitor(part.a, part.b, part.farads);
  connect_inductors(*this, circuit);
  for (const Pot& part : circuit.pots) connect_pot(*this, part);
  for (const Rheostat& part : circuit.rheostats) connect_rheostat(*this, part);
  for (const Switch& part : circuit.switches) connect_switch(*this, part);
  connect_diodes(*this, circuit.diodes);
  for (const Bipolar& part : circuit.bipolars) connect_bipolar(*this, part);
  for (const Jfet& part : circuit.jfets) connect_jfet(*this, part);
  for (const Triode& part : circuit.triodes) connect_triode(*this, part);
  for (const Mosfet& part : circuit.mosfets) connect_mosfet(*this, part);
  for (const Pentode& part : circuit.pentodes) connect_pentode(*this, part);
  for (const ControlledSource& part : circuit.controlled_sources) connect_controlled_source(*this, part);
  for (const OpAmp& part : circuit.op_amps) connect_op_amp(*this, part);
  for (const Delay& part : circuit.delays) inserts.push_back({part.in, add_branch(part.out, ground)});
  for (const Reverb& part : circuit.reverbs) inserts.push_back({part.in, add_branch(part.out, ground)});
  for (const Wave& wave : circuit.waves) {
    inserts.push_back({ground, source_branch(wave.source)});
    supplies.push_back({source_branch(wave.source), starting_volts(wave, circuit)});
  }
}

void Network::add_coupling(Terms path, Terms reading, double gain) {
  couplings.push_back({std::move(path), std::move(reading), gain});
}

void Network::add_capacitor(Node a, Node b, double farads) {
  if (a != b && farads > 0) reactances.push_back({between(a, b), farads});
}

void Network::add_variable(Node a, Node b, const VariableResistor& resistor) {
  if (a == b) return;  // The unused side of a rheostat.
  variables.push_back({resistor, between(a, b), resistor.midway_siemens()});
  add_conductance(between(a, b), variables.back().midway_siemens);
}

int Network::behind(Node pin, double ohms) {
  if (ohms <= 0) return pin;
  // A conductance far above the junction's leak would round that away, so the resistor is a branch.
  const int inner = add_unknown();
  add_branch(pin, inner, ohms);
  return inner;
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

void Network::add_depletion(const Depletion& depletion, double port_sign) {
  if (depletion.farads <= 0) return;
  biased_capacitors.push_back(
      {static_cast<int>(reactances.size()), static_cast<int>(ports.size()) - 1, depletion, port_sign});
  reactances.push_back({ports.back().voltage, depletion.farads, {}, junction_rate_share});
}

// The charge is linear in the port's current, so it is exact and still no work for Newton's method.
void Network::add_stored_charge(const Terms& terminals, double seconds) {
  const int current = add_unknown();
  add_conductance({{current, 1}}, 1);
  ports.back().path.push_back({current, -1});
  reactances.push_back({{{current, 1}}, seconds, terminals, junction_rate_share, static_cast<int>(ports.size()) - 1});
}

void Network::bias_capacitors(std::span<const double> port_volts) {
  for (const BiasedCapacitor& part : biased_capacitors) {
    reactances[part.reactance].farads_or_henries = farads_at(part.depletion, part.port_sign * port_volts[part.port]);
  }
}

}  // namespace reedbar::circuit
