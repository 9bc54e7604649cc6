#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "circuit/circuit.hpp"
#include "circuit/netlist/line_map.hpp"
#include "circuit/netlist/statement.hpp"

namespace reedbar::circuit {

/// Refuses `word` if it brings the number of `things` past `limit`.
void enforce_limit(const Word& word, std::size_t count, std::size_t limit, std::string_view things);

/// A part's label as the word that it was read from.
inline Word word_of(const Label& label) { return {label.name, label.line, label.column}; }

/// How the names within one instance of a subcircuit become the circuit's.
struct Naming {
  std::string prefix;  // "X1.X2.", or nothing at the top level.
  std::string instance;
  std::vector<std::pair<Word, Node>> pins;
};

/// A circuit while it is being read, and what its messages need.
class Draft {
 public:
  Circuit circuit;
  std::vector<std::string> warnings;
  std::vector<std::string_view> lfo_names;  // Known from the start, since a resistor may come before its LFO.
  std::optional<Word> input, output;
  std::vector<int> audio_sources;  // The voltage sources marked AC.
  LineMap lines;
  bool is_spice = false;
  bool full_models = false;
  std::set<std::string> global_nodes;  // In lower case.
  const Naming* naming = &top_level_;  // Of the statement that is being read.

  Draft() = default;
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;

  /// Text that lasts as long as the draft, for a Word.
  std::string_view keep(std::string text);
  Word qualified(const Word& name, const Naming& within);

  void warn(const Word& word, const std::string& message);
  void warn_once(const Word& word, const std::string& message);
  bool takes_warnings() const;

  /// Claims a part's name.
  Label label(const Word& name);

  /// The statement's next word as a node, which is made if it is new.
  Node node(Statement& statement, std::string_view what = "a node");
  Node node(const Word& name, const Naming& within, bool ignore_case);
  std::optional<Node> find_node(std::string_view name) const { return find_node(name, is_spice); }

  /// A new node inside a part, which is named after it.
  Node inner_node(const Word& part);
  bool is_inner(Node node) const;

  /// A node of our own, named after `original`.
  Node split_node(Node original);
  const Word& first_mention(Node node) const { return first_mentions_[node]; }

  /// "; did you mean 'x'?" for the node whose name is nearest to `name` but not the same, or "".
  std::string node_suggestion(std::string_view name) const;

  /// The knob with that name, which is made if it is new. The first position given for it stands.
  int knob(const Word& name, std::optional<double> position);

 private:
  std::optional<Node> find_node(std::string_view name, bool ignore_case) const;
  Node add_node(std::string name, const Word& mention, bool inner);

  Naming top_level_;
  std::deque<std::string> kept_;
  std::map<std::string, int> part_lines_;
  std::vector<Word> first_mentions_{Word{}};
  std::vector<bool> knob_has_position_;
};

}  // namespace reedbar::circuit
