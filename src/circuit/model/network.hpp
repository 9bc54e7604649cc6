#pragma once

#include <optional>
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
/// currents in the branches that set a voltage and the values inside devices. Not for the audio thread.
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
    Terms other_path;                   // Where its charge or flux acts, if that is not along `terms`.
    double rate_share = 1;              // 1 for the trapezoidal rule, and 0.5 for backward Euler's.
    std::optional<int> stored_by_port;  // The port whose current `terms` is, for a stored charge.

    const Terms& path() const { return other_path.empty() ? terms : other_path; }

    /// The conductance (or resistance) that stands for it in one step. Takes a derivative_per_second().
    double gain(double per_second) const { return per_second * rate_share * farads_or_henries; }
  };

  /// A reactance whose value depends on where a port rests.
  struct BiasedCapacitor {
    int reactance, port;
    Depletion depletion;
    double port_sign;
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

  /// A delay, reverb or wave: it reads a node and sets a branch's voltage.
  struct Insert {
    Node in;
    int branch;
  };

  explicit Network(const Circuit& circuit);

  void add_coupling(Terms path, Terms reading, double gain);
  void add_conductance(const Terms& terminals, double siemens) { add_coupling(terminals, terminals, siemens); }
  void add_capacitor(Node a, Node b, double farads);
  void add_variable(Node a, Node b, const VariableResistor& resistor);

  /// The unknown that is the current through Circuit::voltage_sources[source].
  int source_branch(int source) const { return node_count + source; }

  int add_unknown() { return unknown_count++; }

  /// The node behind a device's own resistance at that pin; the pin itself if there is none.
  int behind(Node pin, double ohms);

  /// Returns a new unknown, the branch's current. The right side of its equation is the branch's source voltage.
  int add_branch(Node plus, Node minus, double series_ohms = 0);

  /// `leakage_amperes` flows backwards along the path at all times.
  void add_port(const Port& port, const Terms& voltage, const Terms& path, double leakage_amperes);

  /// A junction's capacitance across the last port's terminals. `port_sign` is −1 if it faces the other way.
  void add_depletion(const Depletion& depletion, double port_sign = 1);

  /// A charge of `seconds` times the last port's current, between those terminals.
  void add_stored_charge(const Terms& terminals, double seconds);

  /// Gives each junction the capacitance that it has at those voltages.
  void bias_capacitors(std::span<const double> port_volts);

  int node_count;
  int unknown_count;
  Node output;
  Terms input;     // The right side for one volt of audio.
  Terms supplies;  // The right side from all constant sources.
  std::vector<Coupling> couplings;
  std::vector<Reactance> reactances;
  std::vector<BiasedCapacitor> biased_capacitors;
  std::vector<DevicePort> ports;
  std::vector<Amplifier> op_amps;
  std::vector<Variable> variables;
  std::vector<Insert> inserts;  // The delays, then the reverbs, then the waves.
};

}  // namespace reedbar::circuit
