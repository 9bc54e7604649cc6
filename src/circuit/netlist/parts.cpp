#include "circuit/netlist/parts.hpp"

#include <algorithm>
#include <array>

#include "circuit/netlist/limits.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

struct Reader {
  std::string_view name;
  void (*read)(Statement&, Draft&);
};

constexpr Reader by_keyword[] = {
    {"LFO", read_lfo}, {"DELAY", read_delay}, {"REVERB", read_reverb}, {"KNOB", read_knob}};
constexpr Reader by_prefix[] = {{"POT", read_pot},     {"SW", read_switch},        {"R", read_resistor},
                                {"C", read_capacitor}, {"V", read_voltage_source}, {"I", read_current_source},
                                {"L", read_inductor}};

struct DeviceKind {
  std::string_view prefix;
  std::string_view other_prefixes;  // What schematics also call it. These need a known model to tell them apart.
  DeviceModel defaults;
  std::size_t pins = 3;
  bool needs_known_model = false;  // Its prefix begins other words too.
};

constexpr DeviceKind device_kinds[] = {{"D", "LED CR ZD", DiodeModel{}, 2},
                                       {"Q", "T X", BipolarModel{}},
                                       {"J", "Q T X", JfetModel{}},
                                       {"T", "V X", TriodeModel{}},
                                       {"OP", "U IC X", OpAmpModel{}},
                                       {"M", "M Q T X", MosfetModel{}, 3, true},
                                       {"P", "P T V X", PentodeModel{}, 4, true},
                                       {"OP", "U IC X", OpAmpModel{}, 5}};

bool begins(std::string_view name, std::string_view prefix) {
  return text::equal_ignoring_case(name.substr(0, prefix.size()), prefix);
}

const DeviceKind* device_kind(const Statement& statement, const ModelLibrary& models) {
  const std::string_view name = statement.head().text;
  for (const DeviceKind& kind : device_kinds) {
    const DeviceModel* const model = models.find(statement.peek(kind.pins));
    if (model == nullptr || model->index() != kind.defaults.index()) continue;
    for (const std::string_view prefix : text::split(kind.other_prefixes, ' ')) {
      if (begins(name, prefix)) return &kind;
    }
  }
  const auto* const found = std::ranges::find_if(
      device_kinds, [&](auto& kind) { return !kind.needs_known_model && begins(name, kind.prefix); });
  return found == std::end(device_kinds) ? nullptr : found;
}

// The keyword or prefix that the name's letters are a misspelling of, or "".
std::string_view nearest_kind(std::string_view name) {
  constexpr std::array<std::string_view, 7> kinds{"LFO", "DELAY", "REVERB", "KNOB", "POT", "OP", "SW"};
  const std::string_view letters = name.substr(0, name.find_first_of("0123456789_"));
  const std::string_view near = text::nearest(letters, kinds);
  const bool is_its_own_prefix = !near.empty() && near != "LFO" && begins(name, near) && near.size() <= 3;
  return is_its_own_prefix ? "" : near;
}

// The prefix of the part that the rest of the line looks like, or "".
std::string_view likely_kind(const Statement& statement, const ModelLibrary& models) {
  for (const std::size_t nodes : {2, 3}) {
    if (const DeviceModel* const model = models.find(statement.peek(nodes))) return device_kinds[model->index()].prefix;
  }
  if (parse_value(statement.peek(3), resistance.unit) && !begins(statement.peek(2), "DC")) return "POT";
  if (begins(statement.peek(2), "DC") || begins(statement.peek(2), "AC")) return "V";
  if (parse_value(statement.peek(2), resistance.unit).value_or(0) >= 1) return "R";
  if (parse_value(statement.peek(2), capacitance.unit)) return "C";
  return parse_value(statement.peek(2), inductance.unit) ? "L" : "";
}

[[noreturn]] void refuse_unknown(const Statement& statement, const ModelLibrary& models) {
  const std::string_view name = statement.head().text;
  const bool is_one_letter = name.size() < 2 || name.find_first_of("0123456789_") == 1;
  std::string_view kind = is_one_letter ? "" : nearest_kind(name);
  if (kind.empty()) kind = likely_kind(statement, models);
  const bool is_keyword = std::ranges::any_of(by_keyword, [&](const Reader& reader) { return reader.name == kind; });
  const std::string_view number = name.substr(std::min(name.find_first_of("0123456789_"), name.size()));
  const std::string advice =
      kind.empty() ? "." : "; did you mean " + in_quotes(std::string(kind).append(is_keyword ? "" : number)) + "?";
  refuse(statement.head(),
         "unknown part " + in_quotes(name) + advice +
             " A line begins with R, C, L, K, V, I, B, E, F, G, H, D, Q, J, M, T, P, OP, X, POT or SW,"
             " is an LFO, DELAY, REVERB or KNOB, or is a comment after #");
}

bool read_known(Statement& statement, const ModelLibrary& models, Draft& draft) {
  const std::string_view name = statement.head().text;
  const Reader* reader =
      std::ranges::find_if(by_keyword, [&](auto& one) { return text::equal_ignoring_case(name, one.name); });
  if (reader == std::end(by_keyword)) {
    if (const DeviceKind* const kind = device_kind(statement, models)) {
      read_device(statement, kind->defaults, models, draft);
      return true;
    }
    reader = std::ranges::find_if(by_prefix, [&](const Reader& one) { return begins(name, one.name); });
    if (reader == std::end(by_prefix)) return false;
  }
  reader->read(statement, draft);
  return true;
}

}  // namespace

void enforce_limits(const Word& name, const Circuit& circuit) {
  const auto formulas =
      std::ranges::count_if(circuit.controlled_sources, [](auto& one) { return !one.law.is_affine(); });
  const std::size_t devices = circuit.diodes.size() + circuit.bipolars.size() + circuit.jfets.size() +
                              circuit.triodes.size() + circuit.op_amps.size() + circuit.mosfets.size() +
                              circuit.pentodes.size() + formulas;
  const auto swept = std::ranges::count_if(circuit.resistors, [](const Resistor& part) { return part.lfo >= 0; });
  enforce_limit(name, devices, limits::nonlinear_devices, "nonlinear devices");
  enforce_limit(name, circuit.pots.size() + circuit.switches.size() + swept + circuit.rheostats.size() / 2,
                limits::moving_parts, "pots, switches and resistors on an LFO");
  enforce_limit(name, circuit.lfos.size(), limits::lfos, "LFOs");
  enforce_limit(name, circuit.delays.size() + circuit.reverbs.size(), limits::delays_and_reverbs, "delays and reverbs");
  enforce_limit(name, circuit.waves.size(), limits::lfos, "sources that move");
}

void read_part(Statement& statement, const ModelLibrary& models, Draft& draft) {
  const Word& name = statement.head();
  bool known = false;
  try {
    known = read_known(statement, models, draft);
    if (known) statement.finish();
  } catch (const text::InputError& error) {
    // DELY begins as a diode does, and REVRB as a resistor.
    const std::string_view meant = nearest_kind(name.text);
    if (meant.size() < 3 || text::equal_ignoring_case(meant, name.text)) throw;
    throw text::InputError(
        error.place(), error.cause() + "; or by " + in_quotes(name.text) + " did you mean " + in_quotes(meant) + "?");
  }
  if (!known) refuse_unknown(statement, models);
}

}  // namespace reedbar::circuit
