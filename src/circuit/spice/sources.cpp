#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "circuit/spice/deck.hpp"
#include "circuit/spice/parts.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

constexpr double lowest_audible_hz = 20;
constexpr double never_seconds = 1e30;

/// All that a V or I card says of its value.
struct Drive {
  double level = 0;
  std::optional<Wave> wave;
  bool is_marked = false;
  std::optional<Word> unread_shape;
};

/// With `are_corners`, they are times and values by turns, and a time with a plus sign counts from the one before.
std::vector<double> take_numbers(Fields& fields, bool are_corners = false) {
  std::vector<double> values;
  while (fields.at_number()) {
    const bool is_relative = are_corners && values.size() % 2 == 0 && !values.empty() && fields.peek().starts_with('+');
    const double start = is_relative ? values.end()[-2] : 0;
    values.push_back(checked_value(start + fields.number(""), {"a value", "", -1e15, 1e15}, fields.head()));
  }
  return values;
}

Wave wave_of(Wave::Shape shape, Fields& fields) {
  std::vector<double> values = take_numbers(fields, shape == Wave::Shape::lines);
  const Word& place = fields.head();
  if (values.size() < 2) refuse(place, in_quotes(place.text) + " needs at least two numbers for its waveform");
  const std::size_t most = shape == Wave::Shape::sine ? 6 : shape == Wave::Shape::pulse ? 7 : values.size();
  if (values.size() > most && values[most] != 0 && !(shape == Wave::Shape::sine && values[2] >= lowest_audible_hz)) {
    fields.draft().warn(place, in_quotes(place.text) + " goes on for ever; the last number of its waveform is ignored");
  }
  if (shape == Wave::Shape::sine) values.resize(6);
  if (shape == Wave::Shape::pulse) {
    values.resize(7);
    if (values[5] == 0 && values[6] == 0) values[5] = never_seconds;
  }
  for (std::size_t i = 0; shape == Wave::Shape::lines && i < values.size(); i += 2) {
    if (i + 1 == values.size() || (i > 0 && values[i] < values[i - 2])) {
      refuse(place, in_quotes(place.text) + " needs pairs of a time and a value, in the order of time");
    }
  }
  return {0, shape, values};
}

Drive read_drive(Fields& fields) {
  Drive drive{fields.number_setting("dc").value_or(0)};
  drive.is_marked = fields.setting("wavefile") || fields.number_setting("ac").value_or(0) != 0;
  fields.setting("chan");
  while (!fields.at_end()) {
    if (fields.keyword("dc")) {
      if (fields.at_number()) drive.level = fields.number("");
    } else if (fields.keyword("ac")) {
      const std::vector<double> magnitude_and_phase = take_numbers(fields);
      drive.is_marked = drive.is_marked || magnitude_and_phase.empty() || magnitude_and_phase[0] != 0;
    } else if (fields.keyword("sin") || fields.keyword("sine")) {
      drive.wave = wave_of(Wave::Shape::sine, fields);
    } else if (fields.keyword("pulse")) {
      drive.wave = wave_of(Wave::Shape::pulse, fields);
    } else if (fields.keyword("pwl")) {
      // With a file in place of the points, it is a recording.
      if (fields.at_number()) drive.wave = wave_of(Wave::Shape::lines, fields);
      drive.is_marked =
          drive.is_marked || (!drive.wave && (fields.setting("file") || !fields.word("a file").text.empty()));
    } else if (fields.at_number()) {
      drive.level = fields.number("");
    } else {
      drive.unread_shape = fields.word("");
      take_numbers(fields);
    }
  }
  if (drive.unread_shape) {
    const std::string shape = text::lower_case(drive.unread_shape->text);
    const auto known = text::split("am distof1 distof2 exp sffm trnoise trrandom", ' ');
    if (std::ranges::count(known, shape) == 0) fields.scope().number(*drive.unread_shape, true);  // Says what is wrong.
    fields.draft().warn(*drive.unread_shape, "the waveform " + in_quotes(shape) + " is ignored");
  }
  checked_value(drive.level, {"a source's value", "", -1e6, 1e6}, fields.head());
  return drive;
}

int add_voltage_source(Circuit& circuit, const Label& label, Node plus, Node minus, Drive drive) {
  const int index = static_cast<int>(circuit.voltage_sources.size());
  circuit.voltage_sources.push_back({label, plus, minus, drive.wave ? 0 : drive.level});
  if (drive.wave) {
    drive.wave->source = index;
    circuit.waves.push_back(*drive.wave);
  }
  return index;
}

/// The level at which a wave stays for good, if it does nothing but go there from 0 V.
std::optional<double> switched_on_volts(const Wave& wave) {
  constexpr double longest_rise_seconds = 1, for_good_seconds = 10;  // No simulation of a pedal runs that long.
  const std::vector<double>& values = wave.values;
  if (wave.shape == Wave::Shape::pulse) {
    const bool is_step =
        values[0] == 0 && values[2] + values[3] <= longest_rise_seconds && values[5] >= for_good_seconds;
    return is_step ? std::optional(values[1]) : std::nullopt;
  }
  if (wave.shape != Wave::Shape::lines || values[1] != 0) return std::nullopt;
  for (std::size_t i = 2; i < values.size(); i += 2) {
    const double from = values[i - 1], to = values[i + 1];
    if (from != to && (values[i] > longest_rise_seconds || (to - from) * values.back() <= 0)) return std::nullopt;
  }
  return values.back();
}

}  // namespace

void switch_supplies_on(Circuit& circuit) {
  for (const Wave& wave : circuit.waves) {
    circuit.voltage_sources[wave.source].volts += switched_on_volts(wave).value_or(0);
  }
  std::erase_if(circuit.waves, [](const Wave& wave) { return switched_on_volts(wave).has_value(); });
}

void read_spice_voltage_source(Fields& fields) {
  fields.expect("Vx plus minus VALUE");
  const Label label = fields.label();
  const Node plus = fields.node(), minus = fields.node();
  const Drive drive = read_drive(fields);
  Node inner = plus;
  if (const double ohms = fields.number_setting("rser").value_or(0); ohms > 0) {
    inner = fields.draft().inner_node(word_of(label));
    add_resistance(fields.scope(), label, plus, inner, ohms);
  }
  Stimulus stimulus{add_voltage_source(fields.circuit(), label, inner, minus, drive), plus, minus, drive.level,
                    drive.is_marked};
  stimulus.moves = drive.wave || drive.unread_shape;
  if (drive.wave && drive.wave->shape == Wave::Shape::sine) {
    stimulus.resting_volts = drive.wave->values[0];
    stimulus.is_audible = drive.wave->values[2] >= lowest_audible_hz;
  }
  if (fields.scope().naming().prefix.empty()) fields.scope().expansion().stimuli.push_back(stimulus);
}

void read_spice_current_source(Fields& fields) {
  fields.expect("Ix plus minus VALUE");
  const Label label = fields.label();
  const Node plus = fields.node(), minus = fields.node();
  const Drive drive = read_drive(fields);
  if (!drive.wave) {
    fields.circuit().current_sources.push_back({label, plus, minus, drive.level});
    return;
  }
  const Node control = fields.draft().inner_node(word_of(label));
  add_voltage_source(fields.circuit(), label, control, ground, drive);
  fields.circuit().controlled_sources.push_back(
      {label, plus, minus, false, fields.scope().expansion().volts_between(control, ground)});
}

}  // namespace reedbar::circuit
