#pragma once

#include <span>
#include <vector>

#include "circuit/circuit.hpp"
#include "circuit/devices/port.hpp"
#include "circuit/devices/variable_resistor.hpp"

namespace reedbar::circuit {

struct Term {
  int unknown;
  double weight;
};

/// A sparse vector over the unknowns, or over their equations.
using Terms = std::vector<Term>;

/// The voltage from `a` to `b`; equally, the path of a current that enters a part at `a` and leaves it at `b`.
inline Terms between(Node a, Node b, double weight = 1) { return {{a, weight}, {b, -weight}}; }

inline double read(const Terms& terms, std::span<const double> unknowns) {
  double sum = 0;
  for (const Term& term : terms) sum += term.weight * unknowns[term.unknown];
  return sum;
}

/// A circuit's equations by modified nodal analysis. The unknowns are the node voltages, ground first, and then the
/// currents in the branches that set a voltage. Not for the audio thread.
struct Network {
  /// Adds `gain` times `reading` to the left side of the equations in `path`.
  struct Coupling {
    Terms path, reading;
    double gain;
  };

  /// A capacitor across its terms, or an inductor whose current they are.
  struct Reactance {
    Terms terms;
    double farads_or_henries;
  };

  struct DevicePort {
    Port port;
    Terms voltage, path;
  };

  struct Amplifier {
    OpAmpModel model;
    Terms demand;
    int branch;
  };

  struct Variable {
    VariableResistor resistor;
    Terms terminals;
    double midway_siemens;  // What `couplings` holds for it.
  };

  /// A delay or reverb: it reads a node and sets a branch's voltage.
  struct Insert {
    Node in;
    int branch;
  };

  explicit Network(const Circuit& circuit);

  void add_coupling(Terms path, Terms reading, double gain);
  void add_conductance(const Terms& terminals, double siemens) { add_coupling(terminals, terminals, siemens); }
  void add_capacitor(Node a, Node b, double farads);
  void add_variable(Node a, Node b, const VariableResistor& resistor);

  /// Returns a new unknown, the branch's current. The right side of its equation is the branch's source voltage.
  int add_branch(Node plus, Node minus, double series_ohms = 0);

  /// `leakage_amperes` flows backwards along the path at all times.
  void add_port(const Port& port, const Terms& voltage, const Terms& path, double leakage_amperes);

  int node_count;
  int unknown_count;
  Node output;
  Terms input;     // The right side for one volt of audio.
  Terms supplies;  // The right side from all constant sources.
  std::vector<Coupling> couplings;
  std::vector<Reactance> reactances;
  std::vector<DevicePort> ports;
  std::vector<Amplifier> op_amps;
  std::vector<Variable> variables;
  std::vector<Insert> inserts;  // The delays, then the reverbs.
};

}  // namespace reedbar::circuit
