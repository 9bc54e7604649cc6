#include "circuit/netlist/card.hpp"

#include <algorithm>
#include <utility>

#include "circuit/netlist/draft.hpp"
#include "circuit/netlist/limits.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using Discards = std::vector<std::unique_ptr<Definition>>;

/// A name's second subcircuit goes to `discards`.
Definition& open_subcircuit(Definition& owner, Card heading, Discards& discards) {
  if (heading.words.size() < 2) refuse(heading.head(), "this subcircuit lacks a name");
  std::unique_ptr<Definition>& entry = owner.subcircuits[text::lower_case(heading.words[1].text)];
  if (entry && !heading.is_spice) {
    refuse(heading.words[1], text::in_quotes(heading.words[1].text) + " already names a subcircuit");
  }
  std::unique_ptr<Definition>& place = entry ? discards.emplace_back() : entry;
  place = std::make_unique<Definition>();
  place->heading = std::move(heading);
  return *place;
}

bool are_alike(const Card& a, const Card& b) {
  return std::ranges::equal(a.words, b.words, text::equal_ignoring_case, &Word::text, &Word::text);
}

}  // namespace

bool Card::is(std::string_view directive) const { return text::equal_ignoring_case(head().text, directive); }

Definition definition_of(std::vector<Card> cards) {
  Definition whole;
  Discards discards;
  std::vector<Definition*> open{&whole};
  for (Card& card : cards) {
    Definition& owner = *open.back();
    if (card.is(".subckt")) {
      enforce_limit(card.head(), open.size(), limits::subcircuit_depth, "subcircuits within one another");
      open.push_back(&open_subcircuit(owner, std::move(card), discards));
    } else if (card.is(".ends")) {
      if (open.size() == 1) refuse(card.head(), "this '.ends' has no '.subckt' before it");
      open.pop_back();
    } else if (card.is(".param") || card.is(".params") || card.is(".func")) {
      owner.parameters.push_back(std::move(card));
    } else if (card.is(".model")) {
      if (card.is_spice && card.words.size() < 3) refuse(card.head(), "this model lacks a name or a type");
      if (card.is_spice) {
        const auto [first, is_new] =
            owner.spice_models.emplace(text::lower_case(card.words[1].text), owner.models.size());
        if (!is_new && !are_alike(card, owner.models[first->second])) whole.repeated_names.push_back(card.words[1]);
      }
      owner.models.push_back(std::move(card));
    } else {
      owner.cards.push_back(std::move(card));
    }
  }
  if (open.size() > 1) refuse(open.back()->heading.head(), "this subcircuit has no '.ends'");
  for (const auto& discard : discards) whole.repeated_names.push_back(discard->heading.words[1]);
  return whole;
}

}  // namespace reedbar::circuit
