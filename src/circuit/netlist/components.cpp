#include <algorithm>

#include "circuit/netlist/parts.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

// Wattages and tolerances, as in "10k 1/4W" or "10uF 25V", do not change the sound.
void skip_ratings(Statement& statement) {
  const auto is_rating = [](std::string_view word) {
    return word.size() > 1 && word.find_first_of("Vv%Ww") == word.size() - 1 &&
           word.find_first_not_of("0123456789./") == word.size() - 1;
  };
  while (is_rating(statement.peek())) statement.word("");
}

DeviceModel take_model(Statement& statement, const DeviceModel& defaults, const ModelLibrary& models, Draft& draft) {
  const Word name = statement.word("a model");
  const DeviceModel* const known = models.find(name.text);
  if (known == nullptr) {
    draft.warn_once(name, "the model " + in_quotes(name.text) + " is not defined, so it is " + noun_of(defaults) +
                              " with default parameters" + models.suggestion(name.text, defaults));
  } else if (known->index() != defaults.index()) {
    refuse(name, in_quotes(statement.head().text) + " is " + noun_of(defaults) + ", but " + in_quotes(name.text) +
                     " is the model of " + noun_of(*known));
  }
  DeviceModel model = known == nullptr ? defaults : *known;
  read_parameters(statement, model, draft);
  return model;
}

}  // namespace

int lfo_index(const Word& name, const Draft& draft) {
  const auto& names = draft.lfo_names;
  const auto found =
      std::ranges::find_if(names, [&](auto known) { return text::equal_ignoring_case(known, name.text); });
  if (found != names.end()) return static_cast<int>(found - names.begin());
  refuse(name, "there is no LFO named " + in_quotes(name.text) + text::suggestion(name.text, names));
}

void read_resistor(Statement& statement, Draft& draft) {
  statement.expect("Rx a b VALUE [LFO depth=0.8 range=4]");
  Resistor part{draft.label(statement.head()), draft.node(statement), draft.node(statement),
                statement.value(resistance)};
  if (part.ohms < 0.1) {
    draft.warn(statement.head(), in_quotes(part.label.name) + " is only " + with_unit(part.ohms, resistance.unit) +
                                     "; for megohms write M or meg");
  }
  skip_ratings(statement);
  if (!statement.peek().empty()) {
    const Word lfo = statement.word("");
    if (draft.lfo_names.empty() && parse_value(lfo.text, resistance.unit)) {
      refuse(lfo, in_quotes(lfo.text) + " is one word too many; the form is Rx a b VALUE");
    }
    part.lfo = lfo_index(lfo, draft);
    double depth = 0.8;
    double range = 4;
    statement.read("depth", fraction, depth);
    statement.read("range", {"an LFO's range", "", -0.999, 1000}, range);
    part.excursion = depth * range;
  }
  draft.circuit.resistors.push_back(part);
}

void read_capacitor(Statement& statement, Draft& draft) {
  statement.expect("Cx a b VALUE");
  const Capacitor part{draft.label(statement.head()), draft.node(statement), draft.node(statement),
                       statement.value(capacitance)};
  if (part.farads >= 0.02) {
    draft.warn(statement.head(), in_quotes(part.label.name) + " is all of " + with_unit(part.farads, capacitance.unit) +
                                     "; for microfarads add u");
  }
  skip_ratings(statement);
  draft.circuit.capacitors.push_back(part);
}

void read_inductor(Statement& statement, Draft& draft) {
  statement.expect("Lx a b VALUE");
  Inductor part{draft.label(statement.head()), draft.node(statement), draft.node(statement), 0};
  const std::string name(statement.head().text);
  const auto ohms = parse_value(statement.peek(), "");
  if (text::lower_case(name).starts_with("ldr") && ohms) {
    const std::string message = in_quotes(name) + " is read as an inductor of " + with_unit(*ohms, inductance.unit) +
                                "; for a resistor write 'R" + name + " " + draft.circuit.nodes[part.a] + " " +
                                draft.circuit.nodes[part.b] + " " + with_unit(*ohms, resistance.unit) + "'";
    if (*ohms > inductance.most) refuse(statement.head(), message);
    draft.warn(statement.head(), message);
  }
  part.henries = statement.value(inductance);
  draft.circuit.inductors.push_back(part);
}

void read_voltage_source(Statement& statement, Draft& draft) {
  statement.expect("Vx plus minus DC VALUE, or AC for the input");
  VoltageSource part{draft.label(statement.head()), draft.node(statement), draft.node(statement), 0};
  if (statement.peek().find("..") != std::string_view::npos) {
    statement.expect("Vx plus minus LOW..HIGH LFO");
    const Travel volts = statement.travel(voltage);
    draft.circuit.waves.push_back({static_cast<int>(draft.circuit.voltage_sources.size()),
                                   Wave::Shape::lfo,
                                   {volts.from, volts.to},
                                   lfo_index(statement.word("an LFO"), draft)});
    draft.circuit.voltage_sources.push_back(part);
    return;
  }
  const auto marks_audio = [&] {
    return statement.keyword("AC") || statement.keyword("SIN") || statement.keyword("SINE");
  };
  bool audio = marks_audio();
  if (!audio) {
    statement.keyword("DC");
    part.volts = statement.value(voltage);
    audio = marks_audio();
  }
  if (audio) {
    // SPICE's test signal gives way to the audio.
    while (parse_value(statement.peek(), voltage.unit) || marks_audio()) {
      statement.optional_value({"", "V", -1e12, 1e12});
    }
    if (statement.keyword("DC")) part.volts = statement.value(voltage);
    draft.audio_sources.push_back(static_cast<int>(draft.circuit.voltage_sources.size()));
  }
  draft.circuit.voltage_sources.push_back(part);
}

void read_current_source(Statement& statement, Draft& draft) {
  statement.expect("Ix plus minus VALUE");
  CurrentSource part{draft.label(statement.head()), draft.node(statement), draft.node(statement), 0};
  statement.keyword("DC");
  part.amperes = statement.value(current);
  draft.circuit.current_sources.push_back(part);
}

void read_device(Statement& statement, const DeviceModel& defaults, const ModelLibrary& models, Draft& draft) {
  constexpr std::string_view forms[] = {"Dx anode cathode MODEL",
                                        "Qx collector base emitter MODEL",
                                        "Jx drain gate source MODEL",
                                        "Tx plate grid cathode MODEL",
                                        "OPx out plus minus [supply+ supply-] MODEL",
                                        "Mx drain gate source MODEL",
                                        "Px plate grid cathode screen MODEL"};
  statement.expect(forms[defaults.index()]);
  const Label label = draft.label(statement.head());
  const Node first = draft.node(statement);
  const Node second = draft.node(statement);
  const Node third = std::holds_alternative<DiodeModel>(defaults) ? ground : draft.node(statement);
  const bool supplied = std::holds_alternative<OpAmpModel>(defaults) && !statement.peek(2).empty();
  const Node fourth = supplied || std::holds_alternative<PentodeModel>(defaults) ? draft.node(statement) : ground;
  const Node fifth = supplied ? draft.node(statement) : ground;
  const DeviceModel model = take_model(statement, defaults, models, draft);

  Circuit& circuit = draft.circuit;
  if (const auto* own = std::get_if<DiodeModel>(&model)) circuit.diodes.push_back({label, first, second, *own});
  if (const auto* own = std::get_if<BipolarModel>(&model)) {
    circuit.bipolars.push_back({label, first, second, third, *own});
  }
  if (const auto* own = std::get_if<JfetModel>(&model)) circuit.jfets.push_back({label, first, second, third, *own});
  if (const auto* own = std::get_if<TriodeModel>(&model)) {
    circuit.triodes.push_back({label, first, second, third, *own});
  }
  if (const auto* own = std::get_if<OpAmpModel>(&model)) {
    circuit.op_amps.push_back({label, first, second, third, *own, supplied, fourth, fifth});
  }
  if (const auto* own = std::get_if<MosfetModel>(&model)) {
    circuit.mosfets.push_back({label, first, second, third, third, *own});
  }
  if (const auto* own = std::get_if<PentodeModel>(&model)) {
    circuit.pentodes.push_back({label, first, second, third, fourth, *own});
  }
}

}  // namespace reedbar::circuit
