#include "circuit/netlist/catalogue.hpp"

#include <string>
#include <utility>
#include <vector>

#include "circuit/spice/cards.hpp"
#include "text/embedded_file.hpp"
#include "text/words.hpp"

namespace reedbar::embedded {
std::span<const text::EmbeddedFile> built_in_parts();
}

namespace reedbar::circuit {
namespace {

struct Catalogue {
  Catalogue() : deck(embedded::built_in_parts()[0].content) {
    std::vector<Card> cards = split_spice_cards(deck);
    for (Card& card : cards) {
      for (Word& word : card.words) word.line = word.column = 0;
    }
    definition = definition_of(std::move(cards));
    for (const Card& card : definition.models) names.push_back(card.words[1].text);
    for (const auto& [key, subcircuit] : definition.subcircuits) names.push_back(subcircuit->heading.words[1].text);
  }

  std::string deck;
  Definition definition;
  std::vector<std::string_view> names;
};

const Catalogue& the_catalogue() {
  static const Catalogue parts;
  return parts;
}

}  // namespace

const Definition& catalogue() { return the_catalogue().definition; }
std::span<const std::string_view> catalogue_names() { return the_catalogue().names; }

std::string_view nearest_in_catalogue(std::string_view name) {
  std::string_view best;
  const bool has_letter_in_front = name.find_first_of("DdQqJjMm") == 0;
  for (const std::string_view bare : {name, name.substr(has_letter_in_front ? 1 : 0)}) {
    for (const std::string_view known : catalogue_names()) {
      if (known.size() <= best.size() || !text::equal_ignoring_case(bare.substr(0, known.size()), known)) continue;
      const bool is_a_number = known.find_first_of("0123456789") != std::string_view::npos;
      const std::string_view rest = bare.substr(known.size());
      if (rest.empty() || (is_a_number && rest.find_first_of("0123456789") != 0)) best = known;
    }
  }
  return best;
}

}  // namespace reedbar::circuit
