#include "circuit/netlist/scope.hpp"

#include <cmath>
#include <utility>

#include "circuit/netlist/limits.hpp"
#include "circuit/spice/model_card.hpp"
#include "circuit/spice/number.hpp"
#include "circuit/spice/step.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;
using text::lower_case;

/// A longer formula of dials is worked out at once, so that chains of parameters stay short.
constexpr std::size_t longest_adjustable_formula = 200;

/// A function's arguments, in front of the names where it was defined.
class Arguments final : public Vocabulary {
 public:
  Arguments(std::span<const Word> names, std::span<const Expression> values, Vocabulary& outer)
      : names_(names), values_(values), outer_(outer) {}

  std::optional<Expression> named(const std::string& name) override {
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (text::equal_ignoring_case(names_[i].text, name)) return values_[i];
    }
    return outer_.named(name);
  }
  std::optional<Expression> called(const std::string& name, std::span<const Expression> arguments,
                                   const Word& place) override {
    return outer_.called(name, arguments, place);
  }
  Expression volts_between(const Word& a, const Word& b, bool is_spice) override {
    return outer_.volts_between(a, b, is_spice);
  }
  Expression amperes_through(const Word& source) override { return outer_.amperes_through(source); }

 private:
  std::span<const Word> names_;
  std::span<const Expression> values_;
  Vocabulary& outer_;
};

}  // namespace

Scope::Scope(Expansion& expansion, const Definition& definition, Scope* caller, Scope* home, Naming naming)
    : expansion_(expansion),
      definition_(definition),
      caller_(caller),
      home_(home),
      depth_(caller == nullptr ? 0 : caller->depth_ + 1),
      naming_(std::move(naming)),
      models_([this](std::string_view name) { return inherited_model(name, false); }) {}

void Scope::override_parameter(const Word& name, const Word& value, Scope& where, bool is_spice) {
  parameters_[lower_case(name.text)] = {name, value, &where, is_spice, true};
}

void Scope::take_assignments(const Card& card, std::size_t first_word) {
  const std::vector<Word>& words = card.words;
  for (std::size_t i = first_word; i < words.size(); i += 2) {
    Word name = words[i];
    if (lower_case(name.text).starts_with("params:")) name.text.remove_prefix(name.text.find(':') + 1);
    if (i + 1 < words.size() && words[i + 1].text == "=") ++i;  // LTspice may leave it out.
    if (i + 1 == words.size()) refuse(name, "the parameter " + in_quotes(name.text) + " has no value");
    Parameter& entry = parameters_[lower_case(name.text)];
    if (!entry.overruling) entry = {name, words[i + 1], this, card.is_spice};
  }
}

void Scope::define_parameters() {
  const std::vector<Word>& heading = definition_.heading.words;
  for (std::size_t i = 2; i + 1 < heading.size(); ++i) {
    if (heading[i + 1].text != "=") continue;
    take_assignments(definition_.heading, i);
    break;
  }
  for (const Card& card : definition_.parameters) {
    if (!card.is(".func")) {
      take_assignments(card, 1);
    } else if (card.words.size() < 3) {
      refuse(card.head(), "this function lacks a name or a formula");
    } else {
      functions_[lower_case(card.words[1].text)] = &card;
    }
  }
  for (const Card& card : definition_.cards) {
    if (!card.is_spice || !card.is(".step")) continue;
    if (const auto stepped = stepped_parameter(card, draft())) {
      parameters_.try_emplace(lower_case(stepped->name.text), Parameter{stepped->name, stepped->middle, this, true});
    }
  }
}

void Scope::define_models() {
  for (const Card& card : definition_.models) {
    if (card.is_spice) continue;
    Statement statement(with_numbers(card));
    models_.define(statement, draft());
  }
}

Expression Scope::formula(const Word& word, bool is_spice) {
  if (const auto plain = is_spice ? parse_spice_number(word.text) : parse_value(word.text, "")) return *plain;
  return expansion_.arithmetic.parse(word, is_spice, *this);
}

double Scope::number(const Word& word, bool is_spice) {
  const auto value = within_limits(expansion_.pinned(formula(word, is_spice)), word).constant();
  if (!value) refuse(word, in_quotes(word.text) + " must be a fixed number here, but it depends on the circuit");
  return *value;
}

std::vector<Word> Scope::with_numbers(const Card& card) {
  std::vector<Word> words = card.words;
  for (Word& word : words) {
    if (word.text.starts_with('{') && word.text.ends_with('}') && !card.is(".title")) {
      word.text = draft().keep(exact_text(number(word, card.is_spice)));
    }
  }
  return words;
}

Expression Scope::value_of(Parameter& parameter) {
  if (parameter.value) return *parameter.value;
  parameter.busy = true;
  Expression value = parameter.where->formula(parameter.formula, parameter.is_spice);
  parameter.busy = false;
  if (value.size() > longest_adjustable_formula) value = expansion_.pinned(value);
  if (const auto plain = value.constant()) {
    // X_Tone and XTone both give the knob Tone.
    std::string_view shown = naming_.prefix.empty() ? parameter.name.text : naming_.instance;
    if (!naming_.prefix.empty() && shown.size() > 2) shown.remove_prefix(shown[1] == '_' ? 2 : 1);
    value = expansion_.add_dial({parameter.name, std::string(shown), *plain, naming_.prefix.empty()});
  }
  parameter.value = value;
  return value;
}

std::optional<Expression> Scope::named(const std::string& name) {
  const Parameter* circular = nullptr;
  for (Scope* scope = this; scope != nullptr; scope = scope->caller_) {
    const auto found = scope->parameters_.find(name);
    if (found == scope->parameters_.end()) continue;
    if (!found->second.busy) return scope->value_of(found->second);
    circular = &found->second;
  }
  if (circular != nullptr) refuse(circular->name, in_quotes(circular->name.text) + " is defined by way of itself");
  if (name == "time") return expansion_.seconds({});
  if (name == "temp" || name == "temper") return expansion_.celsius;
  return std::nullopt;
}

std::optional<Expression> Scope::called(const std::string& name, std::span<const Expression> arguments,
                                        const Word& place) {
  for (Scope* scope = this; scope != nullptr; scope = scope->caller_) {
    const auto found = scope->functions_.find(name);
    if (found == scope->functions_.end()) continue;
    const Card& card = *found->second;
    const std::span<const Word> names = std::span(card.words).subspan(2, card.words.size() - 3);
    if (names.size() != arguments.size()) {
      refuse(place, "the function " + in_quotes(name) + " takes " + std::to_string(names.size()) + " arguments");
    }
    Arguments inside(names, arguments, *this);
    return expansion_.arithmetic.parse(card.words.back(), card.is_spice, inside);
  }
  return std::nullopt;
}

Expression Scope::volts_between(const Word& a, const Word& b, bool is_spice) {
  const Node first = node(a, is_spice);
  return expansion_.volts_between(first, node(b, is_spice));
}

Expression Scope::amperes_through(const Word& source) { return expansion_.amperes_through(qualified(source)); }

const DeviceModel* Scope::model(std::string_view name, bool is_spice) {
  const DeviceModel* const own = models_.find_own(name);
  return own != nullptr ? own : inherited_model(name, is_spice);
}

const DeviceModel* Scope::inherited_model(std::string_view name, bool is_spice) {
  if (is_built_in() && !is_spice && !draft().full_models) {
    if (const DeviceModel* const simple = simple_models().find_own(name)) return simple;
  }
  const auto place = definition_.spice_models.find(lower_case(name));
  if (place == definition_.spice_models.end()) return is_built_in() ? nullptr : home_->model(name, is_spice);

  const Card& card = definition_.models[place->second];
  const auto [entry, is_new] = spice_models_.emplace(&card, std::nullopt);
  std::optional<DeviceModel>& known = entry->second;
  if (is_new) {
    enforce_limit(card.head(), spice_models_.size(), limits::models, "models");
    known = read_spice_model(card, *this);
  }
  if (!known) refuse(card.words[1], in_quotes(name) + " is defined by way of itself");
  return &*known;
}

Scope::Found<Card> Scope::spice_model(std::string_view name) {
  const auto place = definition_.spice_models.find(lower_case(name));
  if (place != definition_.spice_models.end()) return {&definition_.models[place->second], this};
  return is_built_in() ? Found<Card>{} : home_->spice_model(name);
}

Scope::Found<Definition> Scope::subcircuit(std::string_view name) {
  const auto found = definition_.subcircuits.find(lower_case(name));
  if (found != definition_.subcircuits.end()) return {found->second.get(), this};
  return is_built_in() ? Found<Definition>{} : home_->subcircuit(name);
}

}  // namespace reedbar::circuit
