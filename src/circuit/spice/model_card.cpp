#include "circuit/spice/model_card.hpp"

#include <algorithm>
#include <utility>

#include "circuit/netlist/catalogue.hpp"
#include "circuit/netlist/fields.hpp"
#include "circuit/spice/number.hpp"
#include "circuit/spice/zener_names.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

constexpr double spice_thermal_volts = 0.0258649;  // kT/q at 27 °C.

constexpr std::string_view descriptive_keys = "diss iave icrating ipk mfg qg ron type vceo vds vpk";

std::optional<DeviceModel> spice_defaults(const std::string& type, const Warming& warming) {
  const DiodeModel diode{.thermal_volts = spice_thermal_volts, .warming = warming};
  if (type == "d") return diode;
  if (type == "npn" || type == "pnp" || type == "lpnp") {
    return BipolarModel{.pnp = type != "npn",
                        .saturation_amperes = 1e-16,
                        .thermal_volts = spice_thermal_volts,
                        .reverse_emission = 1,
                        .warming = warming};
  }
  if (type == "njf" || type == "pjf") {
    return JfetModel{.p_channel = type == "pjf", .thermal_volts = spice_thermal_volts};
  }
  if (type == "nmos" || type == "pmos") return MosfetModel{.p_channel = type == "pmos"};
  if (type == "vdmos") return vertical_mosfet();
  if (type == "oa" || type == "op") return OpAmpModel{};
  if (type == "triode" || type == "vt") return TriodeModel{};
  if (type == "pentode" || type == "vp") return PentodeModel{};
  return std::nullopt;
}

/// A half-watt one, rated at 5 mA. Below 6 V the breakdown is by tunnelling, and its knee is soft.
DiodeModel typical_zener(double volts) {
  return {.saturation_amperes = 1e-15,
          .thermal_volts = spice_thermal_volts,
          .series_ohms = 2,
          .breakdown_volts = volts,
          .breakdown_amperes = 5e-3,
          .breakdown_emission = volts < 6 ? 3 : 1.5,
          .depletion = {.farads = 100e-12}};
}

DeviceModel starting_model(const Word& name, Fields& fields) {
  Scope& scope = fields.scope();
  const Word type = fields.word("a type");
  const std::string key = text::lower_case(type.text);
  if (key.starts_with("ako:")) {  // "A kind of".
    const Word other = key.size() > 4 ? Word{type.text.substr(4), type.line, type.column} : fields.word("a model");
    if (const auto model = spice_model_for(other, scope)) return *model;
    refuse(other, "there is no model " + in_quotes(other.text));
  }
  const auto defaults = spice_defaults(key, {.nominal_celsius = scope.expansion().nominal_celsius});
  if (!defaults) refuse(type, in_quotes(name.text) + " is of the type " + in_quotes(type.text) + ", which is not read");

  // melange names a tube and leaves its parameters out.
  const bool is_tube =
      std::holds_alternative<TriodeModel>(*defaults) || std::holds_alternative<PentodeModel>(*defaults);
  if (is_tube && fields.settings().empty() && !scope.is_built_in()) {
    Scope built_in(scope.expansion(), catalogue(), nullptr, nullptr, {});
    const DeviceModel* const known = built_in.model(nearest_in_catalogue(name.text), true);
    if (known != nullptr && known->index() == defaults->index()) return *known;
    refuse(name, "the tube " + in_quotes(name.text) + " has no parameters, and is not a built-in one");
  }
  return *defaults;
}

/// The settings as our own language has them: each key once, and each value a plain number.
std::vector<Word> plain_settings(const Word& name, Fields& fields) {
  std::vector<Word> words{name};
  for (const auto& [key, setting] : fields.settings()) {
    Word value = setting.value;
    if (is_descriptive_key(key)) continue;
    const bool is_formula = value.text.find_first_of("{'") == 0 || fields.scope().named(text::lower_case(value.text));
    if (is_formula || parse_spice_number(value.text)) {
      value.text = fields.draft().keep(exact_text(fields.scope().number(value, true)));
    }
    words.insert(words.end(), {setting.key, {"="}, value});
  }
  return words;
}

void check_level(Statement& statement, const DeviceModel& model, Draft& draft) {
  double level = 1;
  statement.read("level", {"a level", "", 0, 1000}, level);
  if (level <= 1) return;
  const std::string message = in_quotes(statement.head().text) + " is of level " + with_unit(level, "");
  if (level > 3 || std::holds_alternative<BipolarModel>(model)) {
    refuse(statement.head(), message + ", which is not read");
  }
  draft.warn_once(statement.head(), message + ", and is simulated as level 1");
}

}  // namespace

bool is_descriptive_key(std::string_view key) {
  return std::ranges::count(text::split(descriptive_keys, ' '), key) > 0;
}

DeviceModel read_spice_model(const Card& card, Scope& scope) {
  Fields fields(card, scope);
  const Word name = fields.word("a name");
  DeviceModel model = starting_model(name, fields);
  while (!fields.at_end()) {
    const Word flag = fields.word("");
    auto* const mosfet = std::get_if<MosfetModel>(&model);
    if (mosfet != nullptr && text::equal_ignoring_case(flag.text, "pchan")) mosfet->p_channel = true;
    if (parse_spice_number(fields.peek())) fields.add_setting(flag, fields.word(""));
  }
  Statement statement(plain_settings(name, fields));
  check_level(statement, model, scope.draft());
  read_full_parameters(statement, model);
  std::string ignored;
  for (const Word& word : statement.untaken_keys()) {
    const std::string key = text::lower_case(word.text);
    if (scope.expansion().ignored_parameters.insert(key).second) {
      ignored += (ignored.empty() ? "" : ", ") + text::printable(key);
    }
  }
  if (!ignored.empty()) scope.draft().warn(name, "not modelled, so ignored: " + ignored);
  return model;
}

std::optional<DeviceModel> spice_model_for(const Word& name, Scope& scope) {
  if (const DeviceModel* const model = scope.model(name.text, true)) return *model;
  const auto warn_of = [&](const std::string& stand_in) {
    scope.draft().warn_once(name, in_quotes(name.text) + " is not defined, so " + stand_in + " stands in for it");
  };
  const std::string_view like = nearest_in_catalogue(name.text);
  if (const DeviceModel* const stand_in = scope.model(like, true)) {
    warn_of("the built-in " + in_quotes(like));
    return *stand_in;
  }
  const auto volts = zener_volts_in_name(name.text);
  if (!volts) return std::nullopt;
  warn_of("a zener of " + with_unit(*volts, "V"));
  return typical_zener(*volts);
}

}  // namespace reedbar::circuit
