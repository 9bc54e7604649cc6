#include "circuit/netlist/expansion.hpp"

#include <algorithm>
#include <utility>

#include "circuit/formula/formula.hpp"
#include "circuit/netlist/limits.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

template <class Part>
int place_of_part(const std::vector<Part>& parts, const Word& name, const std::string& noun) {
  const auto found = std::ranges::find_if(
      parts, [&](const Part& part) { return text::equal_ignoring_case(part.label.name, name.text); });
  if (found == parts.end()) refuse(name, "there is no " + noun + " named " + in_quotes(name.text));
  return static_cast<int>(found - parts.begin());
}

Probe probe_for(const Variable& variable, const Circuit& circuit) {
  if (variable.kind == Variable::Kind::volts) return {variable.a, variable.b};
  const int source = place_of_part(circuit.voltage_sources, variable.source, "voltage source");
  return {circuit.voltage_sources[source].plus, circuit.voltage_sources[source].minus, source};
}

void couple(const Expansion::Coupling& coupling, Circuit& circuit) {
  std::vector<int> earlier;
  for (const Word& name : coupling.inductors) {
    const int inductor = place_of_part(circuit.inductors, name, "inductor");
    for (const int other : earlier) {
      if (other == inductor) refuse(name, in_quotes(name.text) + " is coupled to itself");
      enforce_limit(name, circuit.mutual_inductances.size() + 1, limits::parts, "coupled pairs of inductors");
      circuit.mutual_inductances.push_back({other, inductor, coupling.share});
    }
    earlier.push_back(inductor);
  }
}

}  // namespace

Expression Expansion::volts_between(Node a, Node b) {
  if (a == b) return 0.0;
  const auto [entry, is_new] = voltage_variables.emplace(std::pair(a, b), static_cast<int>(variables.size()));
  if (is_new) variables.push_back({Variable::Kind::volts, a, b});
  return Expression::variable(entry->second);
}

Expression Expansion::amperes_through(const Word& source) {
  variables.push_back({.kind = Variable::Kind::amperes, .source = source});
  return Expression::variable(static_cast<int>(variables.size()) - 1);
}

Expression Expansion::seconds(const Word& place) {
  if (!clock) {
    Circuit& circuit = draft.circuit;
    clock = draft.inner_node({"time", place.line, place.column});
    circuit.waves.push_back({static_cast<int>(circuit.voltage_sources.size()), Wave::Shape::clock});
    circuit.voltage_sources.push_back({{"time", place.line, place.column}, *clock, ground, 0});
  }
  return volts_between(*clock, ground);
}

Expression Expansion::add_dial(Dial dial) {
  variables.push_back({.kind = Variable::Kind::dial, .dial = static_cast<int>(dials.size())});
  dials.push_back(std::move(dial));
  return Expression::variable(static_cast<int>(variables.size()) - 1);
}

Expression Expansion::pinned(const Expression& expression) {
  return expression.substituted([&](int index) {
    if (variables[index].kind != Variable::Kind::dial) return Expression::variable(index);
    Dial& dial = dials[variables[index].dial];
    dial.pinned = true;
    return Expression(dial.value);
  });
}

bool Expansion::reads_circuit(const Expression& expression) const {
  return std::ranges::any_of(expression.variables(),
                             [&](int index) { return variables[index].kind != Variable::Kind::dial; });
}

void Expansion::resolve_names() {
  Circuit& circuit = draft.circuit;
  for (ControlledSource& source : circuit.controlled_sources) {
    std::map<int, int> places;
    for (const int index : source.law.variables()) {
      const Probe probe = probe_for(variables[index], circuit);
      places[index] = static_cast<int>(std::ranges::find(source.probes, probe) - source.probes.begin());
      if (places[index] == std::ssize(source.probes)) source.probes.push_back(probe);
      enforce_limit(word_of(source.label), source.probes.size(), Formula::max_inputs,
                    "voltages and currents in one formula");
    }
    source.law = source.law.substituted([&](int index) { return Expression::variable(places[index]); });
    if (!Formula::compile(source.law, static_cast<int>(source.probes.size()))) {
      refuse(word_of(source.label),
             "too many different steps in one formula; the limit is " + std::to_string(Formula::max_values));
    }
  }
  for (const Coupling& coupling : couplings) couple(coupling, circuit);
}

}  // namespace reedbar::circuit
