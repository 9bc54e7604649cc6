#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "circuit/formula/formula.hpp"
#include "circuit/spice/deck.hpp"
#include "circuit/spice/parts.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;
using Adjustable = Expansion::AdjustableResistor;

// What the usual subcircuits and decks call a pot's position.
constexpr std::string_view position_words =
    "bass blend depth dist drive fuzz gain level mid mix pos pot rot set sustain tone treble turn val vol wipe";

/// A resistor's value with one dial at `value`, and the others where they are.
Expression ohms_with(const Expansion& expansion, const Adjustable& part, int dial, const Expression& value) {
  return part.ohms.substituted([&](int index) {
    const int own = expansion.variables[index].dial;
    return own == dial ? value : Expression(expansion.dials[own].value);
  });
}

/// The travel of a dial that takes from one resistor what it gives to the other.
std::optional<Dial::Travel> travel_of_pot(const Expansion& expansion, int dial, const Adjustable& a,
                                          const Adjustable& b) {
  const auto at = [&](const Adjustable& part, double value) {
    return ohms_with(expansion, part, dial, value).constant().value_or(0);
  };
  const double value = expansion.dials[dial].value;
  const double rise = at(a, 0.75) - at(a, 0.25), fall = at(b, 0.25) - at(b, 0.75);
  const bool share_a_node = a.a == b.a || a.a == b.b || a.b == b.a || a.b == b.b;
  if (!share_a_node || !(rise > 0) || !(std::abs(rise - fall) < 0.01 * rise) || at(a, 0.5) == at(a, 0.75) ||
      at(a, 0.5) == at(a, 0.25)) {
    return std::nullopt;
  }
  const bool is_fraction = value >= 0 && value <= 1 && at(b, 1) < 0.1 * at(b, 0);
  if (is_fraction) return Dial::Travel{0, 1};
  if (!ohms_with(expansion, b, dial, Expression::variable(0)).is_affine()) return std::nullopt;
  const double end = at(b, 0) / (2 * fall);
  return value >= 0 && value <= end && end > 0 ? std::optional(Dial::Travel{0, end}) : std::nullopt;
}

std::optional<Dial::Travel> likely_travel(const Expansion& expansion, int index,
                                          const std::vector<Adjustable*>& parts) {
  constexpr std::size_t most_parts = 8;  // A dial that sets more is a scale for the whole circuit.
  if (parts.size() > most_parts) return std::nullopt;
  for (const Adjustable* const a : parts) {
    for (const Adjustable* const b : parts) {
      if (const auto travel = a == b ? std::nullopt : travel_of_pot(expansion, index, *a, *b)) return travel;
    }
  }
  const Dial& dial = expansion.dials[index];
  const std::string name = text::lower_case(dial.name.text);
  const bool is_position =
      std::ranges::any_of(text::split(position_words, ' '), [&](auto word) { return name.find(word) != name.npos; });
  // With a lone resistor, the dial must be a share of a real track, and not itself a few ohms.
  const bool is_track = ohms_with(expansion, *parts[0], index, 0.5).constant().value_or(0) >= 10;
  return is_position && is_track && dial.value >= 0 && dial.value <= 1 ? std::optional(Dial::Travel{0, 1})
                                                                       : std::nullopt;
}

/// ".step param NAME …", ".knob NAME FROM TO [log]", or our comment that says the same.
void read_travel(const Card& card, Scope& scope) {
  Fields fields(card, scope);
  fields.expect("knob PARAMETER FROM TO [log]");
  const bool is_step = card.is(".step");
  bool by_ratio = fields.keyword("oct") || fields.keyword("dec");
  fields.keyword("lin");
  if (is_step && (!fields.keyword("param") || fields.at_end())) return;
  if (card.is(".reedbar")) fields.keyword("knob");
  const Word name = fields.word("a parameter");
  const bool is_list = fields.keyword("list");
  std::vector<double> values{fields.number("its travel")};
  while (is_list ? !fields.at_end() : values.size() < 2) values.push_back(fields.number("its travel's end"));
  const auto [least, most] = std::ranges::minmax(values);
  by_ratio = (by_ratio || fields.keyword("log") || (is_list && most >= 20 * least)) && least > 0;

  auto& dials = scope.expansion().dials;
  const auto dial = std::ranges::find_if(
      dials, [&](const Dial& one) { return one.is_top_level && text::equal_ignoring_case(one.name.text, name.text); });
  if (dial != dials.end() && !dial->pinned && most > least) {
    dial->travel =
        is_step ? Dial::Travel{std::min(least, dial->value), std::max(most, dial->value), by_ratio && dial->value > 0}
                : Dial::Travel{values[0], values[1], by_ratio};
  } else if (!is_step) {
    refuse(name, in_quotes(name.text) +
                     " cannot be a knob: it must be a .param with a plain number that sets only resistors");
  }
}

void make_knob(Expansion& expansion, int index, const Dial::Travel& travel, const std::vector<Adjustable*>& parts) {
  const Dial& dial = expansion.dials[index];
  const double position = travel.by_ratio ? std::log(dial.value / travel.from) / std::log(travel.to / travel.from)
                                          : (dial.value - travel.from) / (travel.to - travel.from);
  const int knob = expansion.draft.knob({dial.knob_name, dial.name.line, dial.name.column},
                                        position > 0 ? std::min(position, 1.0) : 0);
  const Expression turn = Expression::variable(0);
  const Expression value = travel.by_ratio ? travel.from * power(travel.to / travel.from, turn)
                                           : travel.from + (travel.to - travel.from) * turn;
  for (const Adjustable* const part : parts) {
    const Expression ohms = ohms_with(expansion, *part, index, value);
    if (!Formula::compile(ohms, 1)) refuse(word_of(part->label), "this resistor's formula is too long");
    expansion.draft.circuit.rheostats.push_back({part->label, part->a, part->b, knob, ohms});
  }
}

}  // namespace

void make_knobs_of_dials(Scope& scope) {
  Expansion& expansion = scope.expansion();
  for (const Card* const card : expansion.knob_cards) {
    if (card->is(".step") || card->is(".reedbar") || card->is(".knob")) read_travel(*card, scope);
  }
  std::vector<std::vector<Adjustable*>> parts_of(expansion.dials.size());
  std::vector<const Adjustable*> taken;
  for (Adjustable& part : expansion.adjustable_resistors) {
    for (const int index : part.ohms.variables()) parts_of[expansion.variables[index].dial].push_back(&part);
  }
  const auto is_taken = [&](const Adjustable* part) { return std::ranges::count(taken, part) > 0; };
  // A resistor follows one knob, so the dials that are said to be knobs have the first choice.
  for (const bool declared : {true, false}) {
    for (int index = 0; index < std::ssize(expansion.dials); ++index) {
      const Dial& dial = expansion.dials[index];
      const std::vector<Adjustable*>& parts = parts_of[index];
      if (dial.travel.has_value() != declared || dial.pinned || parts.empty() || std::ranges::any_of(parts, is_taken)) {
        continue;
      }
      const auto travel = declared ? dial.travel : likely_travel(expansion, index, parts);
      if (!travel) continue;
      make_knob(expansion, index, *travel, parts);
      taken.insert(taken.end(), parts.begin(), parts.end());
    }
  }
  for (const Adjustable& part : expansion.adjustable_resistors) {
    if (is_taken(&part)) continue;
    add_fixed_resistor(expansion.draft,
                       {part.label, part.a, part.b, expansion.pinned(part.ohms).constant().value_or(0)});
  }
}

}  // namespace reedbar::circuit
