#include <algorithm>
#include <cmath>
#include <utility>

#include "circuit/spice/parts.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

constexpr double short_circuit_ohms = 1e-4;
constexpr double most_farads = 1e3;
constexpr Quantity multiplier{"a multiplier", "", 1e-6, 1e6};

/// The value stands after the nodes or as `key`=. The model that may come with it holds only drift with heat.
Expression passive_value(Fields& fields, const std::string& key, std::string_view what) {
  Scope& scope = fields.scope();
  const auto skip_model = [&] {
    if (scope.spice_model(fields.peek()).thing != nullptr) fields.word("");
  };
  if (fields.words_left() > 1) skip_model();
  auto word = fields.setting(key);
  if (!word) word = fields.setting("value");
  Expression value = word ? scope.formula(*word, fields.is_spice()) : fields.formula(what);
  skip_model();
  return value;
}

/// 1M, 2M2 or 1MΩ, which a schematic means as megohms.
bool has_lone_capital_m(std::string_view value) {
  const std::size_t prefix = value.find_first_not_of("0123456789.");
  if (prefix == 0 || prefix == std::string_view::npos || value[prefix] != 'M') return false;
  return !text::lower_case(value.substr(prefix)).starts_with("meg");
}

double copies_of(Fields& fields) {
  return checked_value(fields.number_setting("m").value_or(1), multiplier, fields.head());
}

double fixed_value(Fields& fields, const std::string& key, const Quantity& quantity) {
  const auto value = fields.scope().expansion().pinned(passive_value(fields, key, quantity.noun)).constant();
  if (!value) {
    refuse(fields.head(), in_quotes(fields.head().text) + " must be fixed; only a resistor can follow a voltage");
  }
  return checked_value(*value, quantity, fields.head());
}

/// LTspice's losses. Returns the node behind the series resistance.
Node add_losses(Fields& fields, const Label& label, Node a, Node b) {
  const double copies = copies_of(fields);
  const double parallel_ohms = fields.number_setting("rpar").value_or(0) / copies;
  const double parallel_farads = fields.number_setting("cpar").value_or(0) * copies;
  const double series_ohms = fields.number_setting("rser").value_or(0) / copies;
  if (parallel_ohms > 0) add_resistance(fields.scope(), label, a, b, parallel_ohms);
  if (parallel_farads > 0) fields.circuit().capacitors.push_back({label, a, b, parallel_farads});
  if (series_ohms <= 0) return a;
  const Node inner = fields.draft().inner_node(word_of(label));
  add_resistance(fields.scope(), label, a, inner, series_ohms);
  return inner;
}

/// The settings of the model that comes next, which must be of one of those types.
Fields model_fields(Fields& fields, std::initializer_list<std::string_view> types) {
  const Word name = fields.word("a model");
  const auto [card, home] = fields.scope().spice_model(name.text);
  if (card == nullptr) refuse(name, "there is no model " + in_quotes(name.text));
  if (std::ranges::count(types, text::lower_case(card->words[2].text)) == 0) {
    refuse(name, in_quotes(name.text) + " is of the type " + in_quotes(card->words[2].text) + ", but " +
                     in_quotes(fields.head().text) + " is read only with " + in_quotes(*types.begin()));
  }
  return {*card, *home};
}

}  // namespace

void add_fixed_resistor(Draft& draft, Resistor part) {
  if (std::abs(part.ohms) < 1e-12) part.ohms = short_circuit_ohms;  // Makers' op-amps do rely on microohms.
  checked_value(part.ohms, {"a resistance", "Ω", -1e30, 1e30}, word_of(part.label));
  if (part.ohms < 0 && part.label.name.find('.') == std::string::npos) {
    draft.warn(word_of(part.label), in_quotes(part.label.name) + " is negative: " + with_unit(part.ohms, "Ω"));
  }
  draft.circuit.resistors.push_back(std::move(part));
}

void add_resistance(Scope& scope, const Label& label, Node a, Node b, const Expression& ohms) {
  Expansion& expansion = scope.expansion();
  Circuit& circuit = scope.draft().circuit;
  if (expansion.reads_circuit(ohms)) {
    const Expression law = expansion.volts_between(a, b) / maximum(expansion.pinned(ohms), short_circuit_ohms);
    circuit.controlled_sources.push_back({label, a, b, false, law});
  } else if (const auto fixed = ohms.constant()) {
    add_fixed_resistor(scope.draft(), {label, a, b, *fixed});
  } else {
    expansion.adjustable_resistors.push_back({label, a, b, ohms});
  }
}

void read_spice_resistor(Fields& fields) {
  fields.expect("Rx a b VALUE");
  const Label label = fields.label();
  const Node a = fields.node(), b = fields.node();
  const bool has_capital_m = has_lone_capital_m(fields.peek());
  const Expression ohms = passive_value(fields, "r", "a resistance");
  if (has_capital_m && ohms.constant()) {
    fields.draft().warn(fields.head(), in_quotes(label.name) + " is only " +
                                           with_unit(ohms.constant().value_or(0), "Ω") +
                                           ": in SPICE, M is milli; for megohms write meg");
  }
  add_resistance(fields.scope(), label, a, b, ohms / copies_of(fields));
}

void read_spice_capacitor(Fields& fields) {
  fields.expect("Cx a b VALUE");
  const Label label = fields.label();
  const Node a = fields.node(), b = fields.node();
  const double farads = fixed_value(fields, "c", {"a capacitance", "F", 0, 1e12}) * copies_of(fields);
  if (farads > most_farads) {
    fields.draft().warn(fields.head(), in_quotes(label.name) + " is all of " + with_unit(farads, "F") +
                                           ", and is taken as " + with_unit(most_farads, "F"));
  }
  Node inner = add_losses(fields, label, a, b);
  if (const double henries = fields.number_setting("lser").value_or(0) / copies_of(fields); henries > 0) {
    const Node outer = std::exchange(inner, fields.draft().inner_node(word_of(label)));
    fields.circuit().inductors.push_back({label, outer, inner, henries});
  }
  fields.circuit().capacitors.push_back({label, inner, b, std::min(farads, most_farads)});
}

void read_spice_inductor(Fields& fields) {
  fields.expect("Lx a b VALUE");
  const Label label = fields.label();
  const Node a = fields.node(), b = fields.node();
  const double henries = fixed_value(fields, "l", {"an inductance", "H", 0, 1e9}) / copies_of(fields);
  const Node inner = add_losses(fields, label, a, b);
  fields.circuit().inductors.push_back({label, inner, b, std::max(henries, 1e-15)});
}

void read_coupling(Fields& fields) {
  fields.expect("Kx Lx Ly COUPLING");
  fields.label();
  Expansion::Coupling coupling;
  while (fields.words_left() > 1 || coupling.inductors.size() < 2) {
    coupling.inductors.push_back(fields.scope().qualified(fields.word("an inductor")));
  }
  coupling.share = checked_value(fields.number("a coupling"), {"a coupling", "", -1, 1}, fields.head());
  fields.scope().expansion().couplings.push_back(coupling);
}

void read_spice_pot(Fields& fields) {
  fields.expect("Ax a wiper b MODEL");
  Pot pot{fields.label()};
  if (fields.words_left() != 4) refuse(fields.head(), "of the A parts, only a potentiometer is read");
  pot.a = fields.node(), pot.wiper = fields.node(), pot.b = fields.node();
  Fields model = model_fields(fields, {"potentiometer"});
  pot.ohms = checked_value(model.number_setting("r").value_or(1e5), resistance, model.head());
  const double position = std::clamp(model.number_setting("position").value_or(0.5), 0.0, 1.0);
  // KiCad puts the A in front of the schematic's name.
  const Word name{std::string_view(pot.label.name).substr(pot.label.name.starts_with("AR") ? 1 : 0), pot.label.line};
  pot.knob = fields.draft().knob(name, position);

  const auto log = model.setting("log");
  if (!log || log->text.find_first_of("tT1") != 0) {
    fields.circuit().pots.push_back(pot);
    return;
  }
  const double decades = model.number_setting("log_multiplier").value_or(1);
  const Expression lower = pot.ohms / power(10.0, decades * Expression::variable(0));
  fields.circuit().rheostats.push_back({pot.label, pot.a, pot.wiper, pot.knob, lower});
  fields.circuit().rheostats.push_back({pot.label, pot.wiper, pot.b, pot.knob, pot.ohms - lower});
}

// The resistance goes from off to on by equal ratios. SPICE's sudden switch gets a narrow band for that, with no
// hysteresis.
void read_controlled_switch(Fields& fields) {
  constexpr double least_half_band_volts = 1e-3;
  fields.expect("Sx a b plus minus MODEL");
  const Label label = fields.label();
  const Node a = fields.node(), b = fields.node(), plus = fields.node(), minus = fields.node();
  Fields model = model_fields(fields, {"sw", "vswitch"});
  const Quantity ohms{"a resistance", "Ω", 1e-9, 1e30};
  const double on_ohms = checked_value(model.number_setting("ron").value_or(1), ohms, model.head());
  const double off_ohms = checked_value(model.number_setting("roff").value_or(1e12), ohms, model.head());
  const double threshold = model.number_setting("vt").value_or(0);
  const double hysteresis = model.number_setting("vh").value_or(0);  // A negative one is LTspice's smooth band.
  const double half_band = std::max(std::abs(hysteresis), least_half_band_volts);
  const double on_volts = model.number_setting("von").value_or(threshold + half_band);
  const double off_volts = model.number_setting("voff").value_or(threshold - half_band);

  Expansion& expansion = fields.scope().expansion();
  const Expression way = clamped((expansion.volts_between(plus, minus) - off_volts) / (on_volts - off_volts), 0.0, 1.0);
  const Expression closure = way * way * (3.0 - 2.0 * way);
  add_resistance(fields.scope(), label, a, b,
                 off_ohms * function_of(Operation::exp, std::log(on_ohms / off_ohms) * closure));
  expansion.switches.push_back(
      {label, a, b, plus, minus, on_volts, off_volts, on_ohms, off_ohms, hysteresis > least_half_band_volts});
}

}  // namespace reedbar::circuit
