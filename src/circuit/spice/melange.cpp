#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "circuit/netlist/parts.hpp"
#include "circuit/spice/deck.hpp"
#include "circuit/spice/number.hpp"
#include "circuit/spice/parts.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::equal_ignoring_case;
using text::in_quotes;

constexpr double closed_ohms = 0.1, parted_ohms = 1e9;

template <class Part>
auto part_named(std::vector<Part>& parts, const Word& name) {
  const auto found =
      std::ranges::find_if(parts, [&](auto& part) { return equal_ignoring_case(part.label.name, name.text); });
  if (found == parts.end()) refuse(name, "there is no fixed part " + in_quotes(name.text) + " for this knob");
  return found;
}

Resistor take_resistor(Circuit& circuit, const Word& name) {
  const auto found = part_named(circuit.resistors, name);
  Resistor part = *found;
  circuit.resistors.erase(found);
  return part;
}

struct Shaft {
  int knob;
  Expression turn;
};

/// The knob that turns a part: its gang's, which may run backwards, or its own.
Shaft shaft_for(Fields& fields, const Word& part, double position) {
  const Word own_name = fields.at_end() ? part : fields.word("");
  for (const Card* const card : fields.scope().expansion().knob_cards) {
    for (std::size_t i = 2; card->is(".gang") && i < card->words.size(); ++i) {
      const std::string_view member = card->words[i].text;
      const bool backwards = member.starts_with('!');
      if (!equal_ignoring_case(member.substr(backwards ? 1 : 0), part.text)) continue;
      const int knob = fields.draft().knob(card->words[1], backwards ? 1 - position : position);
      return {knob, backwards ? 1.0 - Expression::variable(0) : Expression::variable(0)};
    }
  }
  return {fields.draft().knob(own_name, position), Expression::variable(0)};
}

std::optional<double> optional_number(Fields& fields) {
  return parse_spice_number(fields.peek()) ? std::optional(fields.number("")) : std::nullopt;
}

void read_melange_pot(Fields& fields) {
  fields.expect(".pot Rx LEAST MOST [START] [\"NAME\"]");
  const Word name = fields.word("a resistor");
  const Resistor part = take_resistor(fields.circuit(), name);
  const double least = fields.number("its least value"), most = fields.number("its greatest value");
  if (!(least >= 0 && most > least)) refuse(name, "this pot's greatest value must be above its least");
  const double position = (optional_number(fields).value_or(part.ohms) - least) / (most - least);
  const Shaft shaft = shaft_for(fields, name, std::clamp(position, 0.0, 1.0));
  fields.circuit().rheostats.push_back({part.label, part.a, part.b, shaft.knob, least + (most - least) * shaft.turn});
}

void read_melange_wiper(Fields& fields) {
  fields.expect(".wiper Rtop Rbottom TOTAL [POSITION] [\"NAME\"]");
  const Word name = fields.word("a resistor");
  const Resistor top = take_resistor(fields.circuit(), name);
  const Resistor bottom = take_resistor(fields.circuit(), fields.word("a second resistor"));
  const double total = checked_value(fields.number("the track's resistance"), resistance, name);
  const Shaft shaft =
      shaft_for(fields, name, std::clamp(optional_number(fields).value_or(bottom.ohms / total), 0.0, 1.0));
  fields.circuit().rheostats.push_back({top.label, top.a, top.b, shaft.knob, total * (1.0 - shaft.turn)});
  fields.circuit().rheostats.push_back({bottom.label, bottom.a, bottom.b, shaft.knob, total * shaft.turn});
}

/// Puts a copy of the part behind a contact for each value. Returns the place of the value that it had.
template <class Part>
std::size_t add_choices(Draft& draft, std::vector<Part>& parts, double Part::*amount, const Word& name,
                        const std::vector<double>& values, int knob) {
  const auto place = part_named(parts, name) - parts.begin();
  const Part original = parts[place];
  const auto count = static_cast<double>(values.size());
  const Expression choice = function_of(Operation::floor, minimum(count * Expression::variable(0), count - 0.5));
  for (std::size_t i = 0; i < values.size(); ++i) {
    Part& copy = i == 0 ? parts[place] : parts.emplace_back(original);
    copy.a = draft.inner_node(name);
    copy.*amount = values[i];
    draft.circuit.rheostats.push_back({original.label, original.a, copy.a, knob,
                                       choice_of(choice - static_cast<double>(i), parted_ohms, closed_ohms)});
  }
  return std::ranges::min_element(values, {}, [&](double value) { return std::abs(value - original.*amount); }) -
         values.begin();
}

void read_melange_switch(Fields& fields) {
  fields.expect(".switch PART[,PART…] VALUE[/VALUE…] … [\"NAME\"]");
  const auto at_values = [&] { return parse_spice_number(text::split(fields.peek(), '/')[0]).has_value(); };
  std::vector<Word> names{fields.word("a part")};
  while (!at_values()) names.push_back(fields.word("its values"));
  std::vector<std::vector<double>> values(names.size());
  while (at_values()) {
    const Word word = fields.word("");
    const auto pieces = text::split(word.text, '/');
    if (pieces.size() != names.size()) refuse(word, in_quotes(word.text) + " needs one value for each part");
    for (std::size_t i = 0; i < names.size(); ++i) {
      values[i].push_back(checked_value(parse_spice_number(pieces[i]).value_or(0), {"a value", "", 1e-18, 1e15}, word));
    }
  }
  Draft& draft = fields.draft();
  Circuit& circuit = draft.circuit;
  const int knob = draft.knob(fields.at_end() ? names[0] : fields.word(""), std::nullopt);
  for (std::size_t i = 0; i < names.size(); ++i) {
    const char kind = text::lower_case(names[i].text)[0];
    const std::size_t place =
        kind == 'c'   ? add_choices(draft, circuit.capacitors, &Capacitor::farads, names[i], values[i], knob)
        : kind == 'l' ? add_choices(draft, circuit.inductors, &Inductor::henries, names[i], values[i], knob)
                      : add_choices(draft, circuit.resistors, &Resistor::ohms, names[i], values[i], knob);
    circuit.knobs[knob].position = (static_cast<double>(place) + 0.5) / static_cast<double>(values[i].size());
  }
}

}  // namespace

void make_knobs_of_melange_lines(Scope& scope) {
  for (const Card* const card : scope.expansion().knob_cards) {
    Fields fields(*card, scope);
    if (card->is(".pot")) read_melange_pot(fields);
    if (card->is(".wiper")) read_melange_wiper(fields);
    if (card->is(".switch")) read_melange_switch(fields);
    enforce_limits(card->head(), scope.draft().circuit);
  }
}

}  // namespace reedbar::circuit
