#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "circuit/netlist/words.hpp"

namespace reedbar::circuit {

/// One statement of either dialect. "=" is a word of its own, and a formula is one word.
struct Card {
  std::vector<Word> words;
  bool is_spice = false;

  const Word& head() const { return words[0]; }
  bool is(std::string_view directive) const;
};

/// A whole netlist or one subcircuit, as it is written. The maps' keys are in lower case.
struct Definition {
  Card heading;  // The .subckt line.
  std::vector<Card> parameters;
  std::vector<Card> models;
  std::map<std::string, std::size_t> spice_models;  // Places in `models`. These are read only if they are used.
  std::vector<Card> cards;                          // All the rest.
  std::map<std::string, std::unique_ptr<Definition>> subcircuits;
  std::vector<Word> repeated_names;  // Of SPICE models and subcircuits at any depth. Only in a whole netlist.
};

/// Sorts the cards into the subcircuits that they lie in. Throws text::InputError.
Definition definition_of(std::vector<Card> cards);

}  // namespace reedbar::circuit
