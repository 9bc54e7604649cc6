#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "circuit/netlist/arithmetic.hpp"
#include "circuit/netlist/card.hpp"
#include "circuit/netlist/draft.hpp"

namespace reedbar::circuit {

/// A parameter that is a plain number. If it sets nothing but resistors, it may turn out to be a knob.
struct Dial {
  struct Travel {
    double from, to;
    bool by_ratio = false;
  };

  Word name;
  std::string knob_name;
  double value;
  bool is_top_level;
  bool pinned = false;  // It sets something that cannot move.
  std::optional<Travel> travel;
};

/// What a variable in a formula stands for.
struct Variable {
  enum class Kind { volts, amperes, dial };
  Kind kind;
  Node a = ground, b = ground;
  Word source;  // With its subcircuit's prefix.
  int dial = -1;
};

/// A voltage source at the top level, with what tells of its being the input.
struct Stimulus {
  int source;
  Node plus, minus;
  double resting_volts = 0;
  bool is_marked = false;  // By AC or a wave file.
  bool is_audible = false;
  bool moves = false;
};

/// What is gathered while a netlist's subcircuits are written out, and can be settled only once all are.
struct Expansion {
  struct AdjustableResistor {
    Label label;
    Node a, b;
    Expression ohms;  // Of dials.
  };

  struct Coupling {
    std::vector<Word> inductors;
    double share;
  };

  /// It is among the controlled sources, unless it turns out to be a knob.
  struct ControlledSwitch {
    Label label;
    Node a, b, plus, minus;
    double on_volts, off_volts;
    double on_ohms, off_ohms;
    bool has_hysteresis;
  };

  explicit Expansion(Draft& own_draft) : draft(own_draft) {}

  Expression volts_between(Node a, Node b);
  Expression amperes_through(const Word& source);
  Expression seconds(const Word& place);
  Expression add_dial(Dial dial);

  /// The expression with each dial at its value, which it must then keep.
  Expression pinned(const Expression& expression);
  bool reads_circuit(const Expression& expression) const;

  /// Gives the controlled sources their probes, and the couplings their inductors. Throws text::InputError.
  void resolve_names();

  Draft& draft;
  Arithmetic arithmetic;
  double celsius = 27, nominal_celsius = 27;
  std::size_t words_read = 0, instances = 0;
  std::vector<Variable> variables;
  std::vector<Dial> dials;
  std::vector<AdjustableResistor> adjustable_resistors;
  std::vector<Coupling> couplings;
  std::vector<ControlledSwitch> switches;
  std::vector<Stimulus> stimuli;
  std::vector<const Card*> knob_cards;  // .step, melange's lines and our comments.
  std::vector<Word> printed_nodes;
  std::set<std::string> ignored_parameters;  // Of models; each has had its warning.
  std::map<std::pair<Node, Node>, int> voltage_variables;
  std::optional<Node> clock;
};

}  // namespace reedbar::circuit
