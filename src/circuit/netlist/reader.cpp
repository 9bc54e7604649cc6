#include "circuit/netlist/reader.hpp"

#include <algorithm>
#include <utility>

#include "circuit/netlist/catalogue.hpp"
#include "circuit/netlist/limits.hpp"
#include "circuit/netlist/parts.hpp"
#include "circuit/spice/parts.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

/// The last word that is no setting.
Word subcircuit_name(const Card& card) {
  Word name = card.head();
  for (std::size_t i = 1; i < card.words.size(); ++i) {
    const bool is_setting = i + 1 < card.words.size() && card.words[i + 1].text == "=";
    if (is_setting || text::equal_ignoring_case(card.words[i].text, "params:")) break;
    name = card.words[i];
  }
  return name;
}

Scope::Found<Definition> subcircuit_for(const Card& card, Scope& scope) {
  const Word name = subcircuit_name(card);
  const Scope::Found<Definition> exact = scope.subcircuit(name.text);
  if (exact.thing != nullptr && !exact.home->is_built_in()) return exact;
  if (scope.model(name.text, card.is_spice) != nullptr) return {};
  if (exact.thing != nullptr || !card.is_spice) return exact;
  const std::string_view like = nearest_in_catalogue(name.text);
  const Scope::Found<Definition> stand_in = scope.subcircuit(like);
  if (stand_in.thing != nullptr) {
    scope.draft().warn_once(
        name, in_quotes(name.text) + " is not defined, so the built-in " + in_quotes(like) + " stands in for it");
  }
  return stand_in;
}

/// Whether a .param line defines it. SPICE also lets a formula use one that only the caller gives.
bool takes_parameter(const Definition& definition, const std::string& key, bool is_spice) {
  const auto names_it = [&](const Word& word) {
    std::string names = text::lower_case(word.text);
    const auto is_sign = [](char c) { return std::string_view("{}()',?:|&=!<>+-*/%^").find(c) != std::string::npos; };
    if (is_spice) std::ranges::replace_if(names, is_sign, ' ');
    return std::ranges::count(text::split(names, ' '), key) > 0;
  };
  const auto has_it = [&](const Card& card) { return std::ranges::any_of(card.words, names_it); };
  return std::ranges::any_of(definition.parameters, has_it) ||
         (is_spice &&
          (std::ranges::any_of(definition.cards, has_it) || std::ranges::any_of(definition.models, has_it)));
}

void read_instance(Fields& fields, const Definition& definition, Scope& home) {
  Scope& caller = fields.scope();
  enforce_limit(fields.head(), caller.depth(), limits::subcircuit_depth - 1, "subcircuits within one another");
  enforce_limit(fields.head(), ++caller.expansion().instances, limits::subcircuit_instances, "uses of subcircuits");
  Naming naming{fields.label().name + ".", std::string(fields.head().text)};
  Fields heading(definition.heading, caller);
  const Word name = heading.word("");
  if (fields.words_left() != heading.words_left() + 1) {
    std::string pins;
    while (!heading.at_end()) pins.append(" ").append(heading.word("").text);
    refuse(fields.head(), in_quotes(fields.head().text) + " has the wrong number of pins; those of " +
                              in_quotes(name.text) + " are" + text::printable(pins));
  }
  while (!heading.at_end()) naming.pins.emplace_back(heading.word(""), fields.node());

  Scope scope(caller.expansion(), definition, &caller, &home, std::move(naming));
  for (const auto& [key, setting] : fields.settings()) {
    if (!heading.setting(key) && !takes_parameter(definition, key, fields.is_spice())) {
      const std::string message = in_quotes(name.text) + " declares no parameter " + in_quotes(key);
      if (!fields.is_spice()) refuse(setting.key, message);
      caller.draft().warn_once(setting.key, message);
    }
    scope.override_parameter(setting.key, setting.value, caller, fields.is_spice());
  }
  try {
    scope.define_parameters();
    scope.define_models();
    read_cards(definition, scope);
  } catch (const text::InputError& error) {
    if (error.place().line > 0) throw;
    refuse(fields.head(), error.cause());
  }
}

using FieldReader = void (*)(Fields&);

/// The parts that our own language has in SPICE's form. Their letters begin other words too, so the rest must fit.
FieldReader reader_in_spice_form(const Card& card) {
  const std::size_t count = card.words.size();
  const auto word = [&](std::size_t i) { return i < count ? text::lower_case(card.words[i].text) : ""; };
  const auto is_value = [&](std::size_t i) { return word(i).starts_with('{') || parse_value(word(i), ""); };
  switch (word(0)[0]) {
    case 'b': return word(4) == "=" ? read_behavioural_source : nullptr;
    case 'e':
    case 'g': return count == 6 && is_value(5) ? read_dependent_source : nullptr;
    case 'f':
    case 'h': return count == 5 && word(3).starts_with('v') && is_value(4) ? read_dependent_source : nullptr;
    case 'k': return word(1).starts_with('l') && word(2).starts_with('l') ? read_coupling : nullptr;
    case 'r': return count == 4 && word(3).starts_with('{') && word(0) != "reverb" ? read_spice_resistor : nullptr;
    default: return nullptr;
  }
}

void read_any_part(const Card& card, Scope& scope) {
  const bool is_instance = card.head().text.find_first_of("Xx") == 0;
  if (const auto found = is_instance ? subcircuit_for(card, scope) : Scope::Found<Definition>{};
      found.thing != nullptr) {
    Fields fields(card, scope);
    read_instance(fields, *found.thing, *found.home);
    return;
  }
  const FieldReader read = !card.is_spice ? reader_in_spice_form(card)
                           : is_instance  ? read_spice_device
                                          : read_spice_part;
  if (read == nullptr) {
    Statement statement(scope.with_numbers(card));
    read_part(statement, scope.models(), scope.draft());
    return;
  }
  Fields fields(card, scope);
  if (is_instance && fields.at_end()) fields.word("a subcircuit");
  read(fields);
  fields.finish();
}

}  // namespace

void read_cards(const Definition& definition, Scope& scope) {
  Draft& draft = scope.draft();
  const Naming* const outer = std::exchange(draft.naming, &scope.naming());
  for (const auto* const cards : {&definition.cards, &definition.parameters, &definition.models}) {
    for (const Card& card : *cards) scope.expansion().words_read += card.words.size();
  }
  enforce_limit({}, scope.expansion().words_read, limits::words_in_all_instances, "words in all the subcircuits used");
  for (const Card& card : definition.cards) {
    if (card.head().text.starts_with('.')) {
      read_directive(card, scope);
    } else {
      read_any_part(card, scope);
      enforce_limits(card.head(), draft.circuit);
    }
  }
  draft.naming = outer;
}

}  // namespace reedbar::circuit
