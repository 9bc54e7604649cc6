#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "circuit/circuit.hpp"
#include "circuit/netlist/statement.hpp"

namespace reedbar::circuit {

/// Refuses `word` if it brings the number of `things` past `limit`.
void enforce_limit(const Word& word, std::size_t count, std::size_t limit, std::string_view things);

/// A part's label as the word that it was read from.
inline Word word_of(const Label& label) { return {label.name, label.line, label.column}; }

/// A circuit while it is being read, and what its messages need.
class Draft {
 public:
  Circuit circuit;
  std::vector<std::string> warnings;
  std::vector<std::string_view> lfo_names;  // Known from the start, since a resistor may come before its LFO.
  std::optional<Word> input, output;
  std::vector<int> audio_sources;  // The voltage sources marked AC.

  void warn(const Word& word, const std::string& message);
  void warn_once(const Word& word, const std::string& message);
  bool takes_warnings() const;

  /// Claims a part's name.
  Label label(const Word& name);

  /// The statement's next word as a node, which is made if it is new.
  Node node(Statement& statement, std::string_view what = "a node");
  std::optional<Node> find_node(std::string_view name) const;

  /// A node of our own, named after `original`.
  Node split_node(Node original);
  const Word& first_mention(Node node) const { return first_mentions_[node]; }

  /// "; did you mean 'x'?" for the node whose name is nearest to `name` but not the same, or "".
  std::string node_suggestion(std::string_view name) const;

  /// The knob with that name, which is made if it is new. The first position given for it stands.
  int knob(const Word& name, std::optional<double> position);

 private:
  std::map<std::string, int> part_lines_;
  std::vector<Word> first_mentions_{Word{}};
  std::vector<bool> knob_has_position_;
};

}  // namespace reedbar::circuit
