#include <algorithm>
#include <utility>
#include <vector>

#include "circuit/formula/formula.hpp"
#include "circuit/spice/parts.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

Expression take_control(Fields& fields, bool by_current) {
  if (by_current) return fields.scope().amperes_through(fields.word("a voltage source"));
  const Node plus = fields.node();
  return fields.scope().expansion().volts_between(plus, fields.node());
}

/// SPICE's order of a polynomial's terms: 1; a, b; a², ab, b²; a³ … Each term is a list of controls that never falls.
void next_term(std::vector<std::size_t>& factors, std::size_t controls) {
  auto last = std::find_if(factors.rbegin(), factors.rend(), [&](std::size_t factor) { return factor + 1 < controls; });
  if (last == factors.rend()) {
    factors.assign(factors.size() + 1, 0);
  } else {
    std::fill(last.base() - 1, factors.end(), *last + 1);
  }
}

Expression take_polynomial(Fields& fields, int count, bool by_current) {
  std::vector<Expression> controls;
  while (std::ssize(controls) < count) controls.push_back(take_control(fields, by_current));
  if (count == 1 && fields.words_left() <= 1) return fields.number("a gain") * controls[0];
  Expression sum = fields.number("a coefficient");
  for (std::vector<std::size_t> factors{0}; !fields.at_end(); next_term(factors, controls.size())) {
    Expression term = fields.number("");
    for (const std::size_t factor : factors) term = term * controls[factor];
    sum = within_limits(sum + term, fields.head());
  }
  return sum;
}

Expression take_table(Fields& fields, const Expression& x) {
  std::vector<std::pair<double, double>> points;
  while (points.empty() || !fields.at_end()) {
    const double from = fields.number("a table");
    if (!points.empty() && from < points.back().first) refuse(fields.head(), "this table's inputs must rise");
    points.emplace_back(from, fields.number("its table's last output"));
  }
  return within_limits(interpolated(x, points), fields.head());
}

Expression take_law(Fields& fields, bool by_current) {
  for (const char* const key : {"value", "vol", "cur"}) {
    if (const auto formula = fields.setting(key)) return fields.scope().formula(*formula, fields.is_spice());
  }
  for (const char* const form : {"laplace", "freq", "chebyshev"}) {
    if (fields.setting(form) || fields.keyword(form)) {
      refuse(fields.head(), in_quotes(form) + " cannot be simulated here; build the filter from its parts");
    }
  }
  if (fields.keyword("value")) return fields.formula("a formula");
  if (fields.keyword("table")) return take_table(fields, fields.formula("a formula"));
  if (fields.keyword("poly")) {
    const Quantity dimension{"a polynomial's dimension", "", 1, Formula::max_inputs};
    return take_polynomial(
        fields, static_cast<int>(checked_value(fields.number("a dimension"), dimension, fields.head())), by_current);
  }
  if (!by_current &&
      (text::equal_ignoring_case(fields.peek(2), "table") || text::equal_ignoring_case(fields.peek(2), "tbl"))) {
    const Expression control = take_control(fields, false);
    fields.word("");
    return take_table(fields, control);
  }
  for (const char* const name : {"vcvs", "vccs", "ccvs", "cccs"}) fields.keyword(name);
  return take_polynomial(fields, 1, by_current);
}

void add_source(Fields& fields, ControlledSource source) {
  const double copies = source.sets_voltage ? 1 : fields.number_setting("m").value_or(1);
  source.law = within_limits(fields.scope().expansion().pinned(source.law) * copies, fields.head());
  fields.circuit().controlled_sources.push_back(std::move(source));
}

}  // namespace

void read_behavioural_source(Fields& fields) {
  fields.expect("Bx plus minus V={FORMULA} or I={FORMULA}");
  const Label label = fields.label();
  const Node plus = fields.node(), minus = fields.node();
  const auto formula = [&](const Word& word) { return fields.scope().formula(word, fields.is_spice()); };
  if (fields.setting("laplace")) {
    refuse(fields.head(), "'laplace' cannot be simulated here; build the filter from its parts");
  }
  if (const auto volts = fields.setting("v")) {
    add_source(fields, {label, plus, minus, true, formula(*volts)});
  } else if (const auto amperes = fields.setting("i")) {
    add_source(fields, {label, plus, minus, false, formula(*amperes)});
  } else if (const auto ohms = fields.setting("r")) {
    add_resistance(fields.scope(), label, plus, minus, formula(*ohms));
  } else {
    refuse(fields.head(), in_quotes(fields.head().text) + " lacks V= or I=");
  }
  if (const auto ohms = fields.number_setting("rpar")) add_resistance(fields.scope(), label, plus, minus, *ohms);
}

void read_dependent_source(Fields& fields) {
  const char kind = text::lower_case(fields.head().text)[0];
  const bool by_current = kind == 'f' || kind == 'h';
  fields.expect(by_current ? "Fx or Hx plus minus SOURCE GAIN" : "Ex or Gx plus minus control+ control- GAIN");
  const Label label = fields.label();
  const Node plus = fields.node(), minus = fields.node();
  add_source(fields, {label, plus, minus, kind == 'e' || kind == 'h', take_law(fields, by_current)});
}

}  // namespace reedbar::circuit
