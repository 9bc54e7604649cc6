#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>

#include "circuit/spice/model_card.hpp"
#include "circuit/spice/parts.hpp"
#include "text/words.hpp"

// The law and the defaults are those of LTspice's manual. ngspice has the same law as its code model `sidiode`.
namespace reedbar::circuit {
namespace {

/// One of the two directions in which the diode conducts.
struct Direction {
  double knee_volts, rounding_volts, ohms;
  double most_amperes;  // 0 for no limit.
};

/// What flows beyond the leakage. A parabola joins the leakage's line to the steep one.
Expression amperes_beyond_leakage(const Expression& volts, const Direction& way, double off_ohms) {
  const double extra_siemens = 1 / way.ohms - 1 / off_ohms, end_volts = way.knee_volts + way.rounding_volts;
  const Expression past = maximum(volts - end_volts, 0.0);
  const double room = way.most_amperes - 0.5 * extra_siemens * way.rounding_volts - end_volts / off_ohms;
  Expression steep = way.most_amperes > 0 && room > 0
                         ? room * function_of(Operation::tanh, past / (way.ohms * room)) - past / off_ohms
                         : extra_siemens * past;
  if (way.rounding_volts == 0) return steep;
  const Expression into_bend = clamped(volts - way.knee_volts, 0.0, way.rounding_volts);
  return steep + 0.5 * extra_siemens / way.rounding_volts * into_bend * into_bend;
}

bool is_ideal(const Fields& model) {
  return std::ranges::any_of(text::split("ron roff vfwd vrev rrev", ' '),
                             [&](std::string_view key) { return model.settings().contains(std::string(key)); });
}

void warn_of_the_rest(Fields& model, const Word& name) {
  std::string ignored;
  for (const auto& [key, setting] : model.settings()) {
    if (setting.taken || is_descriptive_key(key)) continue;
    ignored += (ignored.empty() ? "" : ", ") + text::printable(key);
  }
  if (ignored.empty()) return;
  model.draft().warn_once(name, text::in_quotes(name.text) + " is LTspice's idealised diode, so ignored: " + ignored);
}

}  // namespace

bool read_ideal_diode(Fields& fields) {
  const auto [card, home] = fields.scope().spice_model(fields.peek(2));
  if (card == nullptr || !text::equal_ignoring_case(card->words[2].text, "d")) return false;
  Fields model(*card, *home);
  if (!is_ideal(model)) return false;

  const Quantity ohms{"a resistance", "Ω", 1e-9, 1e30}, volts{"a voltage", "V", -1e30, 1e30};
  const Quantity width{"a knee's width", "V", 0, 1e6}, limit{"a current limit", "A", -1e30, 1e30};
  const auto figure = [&](const std::string& key, const Quantity& quantity, double otherwise) {
    return checked_value(model.number_setting(key).value_or(otherwise), quantity, model.head());
  };
  const double off_ohms = figure("roff", ohms, 1e12), on_ohms = figure("ron", ohms, 1);
  const Direction forward{figure("vfwd", volts, 0), figure("epsilon", width, 0), on_ohms,
                          std::abs(figure("ilimit", limit, 0))};
  const Direction reverse{std::abs(figure("vrev", volts, 0)), figure("revepsilon", width, 0),
                          figure("rrev", ohms, on_ohms), std::abs(figure("revilimit", limit, 0))};

  const Label label = fields.label();
  const Node anode = fields.node(), cathode = fields.node();
  fields.word("a model");
  const double copies =
      checked_value(fields.number_setting("m").value_or(1), {"a multiplier", "", 1e-6, 1e6}, fields.head());
  const Expression across = fields.scope().expansion().volts_between(anode, cathode);
  Expression law = amperes_beyond_leakage(across, forward, off_ohms);
  if (model.setting("vrev")) law = law - amperes_beyond_leakage(-across, reverse, off_ohms);
  fields.circuit().controlled_sources.push_back({label, anode, cathode, false, copies * law});
  add_fixed_resistor(fields.draft(), {label, anode, cathode, off_ohms / copies});
  warn_of_the_rest(model, card->words[1]);
  return true;
}

}  // namespace reedbar::circuit
