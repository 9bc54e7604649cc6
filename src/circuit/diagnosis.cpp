#include "circuit/diagnosis.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <string_view>

#include "circuit/netlist/value.hpp"
#include "circuit/supply_rails.hpp"
#include "text/input_error.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

using text::in_quotes;

constexpr double dead_db = -40, alive_db = -20;
constexpr std::size_t most_nodes_to_rewire = 100;
constexpr int most_parts_to_rewire = 6;  // Of one kind, each by itself.

double best_gain_db(const Simulator& simulator) {
  double gain = 1e-15;
  for (const auto one : simulator.response(std::array{100.0, 1000.0, 5000.0})) gain = std::max(gain, std::abs(one));
  return 20 * std::log10(gain);
}

/// A rectifier or a gate has no gain at rest, and yet is not dead.
bool passes_a_hard_note(const Circuit& circuit) {
  constexpr double tone_volts = 0.25, radians_per_frame = 0.05;
  std::vector<float> volts(2400);
  for (std::size_t i = 0; i < volts.size(); ++i) {
    volts[i] = static_cast<float>(tone_volts * std::sin(radians_per_frame * static_cast<double>(i)));
  }
  Simulator(circuit, {.oversampling = 1}).process(volts.data(), static_cast<int>(volts.size()));
  const auto [least, most] = std::minmax_element(volts.begin() + std::ssize(volts) / 2, volts.end());
  return 20 * std::log10((*most - *least) / (2 * tone_volts)) > alive_db;
}

struct Rewiring {
  double gain_db = alive_db;
  std::string advice;
};

template <class Part>
struct Pinout {
  std::vector<Part> Circuit::*parts;
  std::array<Node Part::*, 3> pins;
  std::array<std::string_view, 3> names;
  std::string (*order_as_written)(const Circuit&, const Part&) = nullptr;  // If it is not always that of `names`.
};

std::string op_amp_order(const Circuit& circuit, const OpAmp& part) {
  if (circuit.is_spice_deck) return part.has_supply_pins ? "plus, minus, V+, V-, out" : "plus, minus, out";
  return part.has_supply_pins ? "out, plus, minus, V+, V-" : "out, plus, minus, but in SPICE the output comes last";
}

/// In a deck, melange's T has the grid first, and a subcircuit the plate.
std::string triode_order(const Circuit& circuit, const Triode& part) {
  const std::string& name = part.label.name;
  const bool is_melanges = circuit.is_spice_deck && text::lower_case(name)[name.rfind('.') + 1] == 't';
  return is_melanges ? "grid, plate, cathode" : "plate, grid, cathode";
}

/// Tries each other order of the pins: for all parts of the kind at once, and then for each.
template <class Part>
void try_pin_orders(const Circuit& circuit, const Pinout<Part>& pinout, Rewiring& best) {
  // The likeliest slips come first, and a later one must do clearly better.
  constexpr std::array<std::array<int, 3>, 5> orders{{{2, 0, 1}, {1, 0, 2}, {2, 1, 0}, {0, 2, 1}, {1, 2, 0}}};
  const std::vector<Part>& parts = circuit.*pinout.parts;
  const int count = static_cast<int>(parts.size());
  for (int only = count > 1 ? -1 : 0; only < std::min(count, most_parts_to_rewire); ++only) {
    for (const auto& order : orders) {
      Circuit rewired = circuit;
      for (int i = std::max(only, 0); i < (only < 0 ? count : only + 1); ++i) {
        for (int pin = 0; pin < 3; ++pin) {
          (rewired.*pinout.parts)[i].*pinout.pins[pin] = parts[i].*pinout.pins[order[pin]];
        }
      }
      double gain_db = dead_db;
      try {
        gain_db = best_gain_db(Simulator(rewired, {.oversampling = 1}));
      } catch (const text::InputError&) {
        continue;  // This order is no explanation.
      }
      if (gain_db < best.gain_db + 3) continue;
      const Part& shown = (rewired.*pinout.parts)[std::max(only, 0)];
      std::string advice =
          "; it would be " + text::fixed(gain_db, 1) + " dB if " + in_quotes(shown.label.name) + " had";
      std::string names;
      for (int pin = 0; pin < 3; ++pin) {
        advice.append(pin == 0 ? " " : pin == 1 ? ", " : " and ").append(pinout.names[pin]);
        advice.append(" on ").append(in_quotes(circuit.nodes[shown.*pinout.pins[pin]]));
        names.append(pin == 0 ? "" : ", ").append(pinout.names[pin]);
      }
      advice.append(only < 0 ? ", and the others likewise" : "").append(". The pin order is ");
      best = {gain_db,
              advice.append(pinout.order_as_written != nullptr ? pinout.order_as_written(circuit, shown) : names)};
    }
  }
}

std::string explain_dead_circuit(const Circuit& circuit) {
  Rewiring best{.advice = "; look for a break in the signal's path, a knob at its end, or a device without bias"};
  if (circuit.nodes.size() > most_nodes_to_rewire) return best.advice;
  try_pin_orders<OpAmp>(
      circuit, {&Circuit::op_amps, {&OpAmp::out, &OpAmp::plus, &OpAmp::minus}, {"out", "plus", "minus"}, op_amp_order},
      best);
  try_pin_orders<Triode>(circuit,
                         {&Circuit::triodes,
                          {&Triode::plate, &Triode::grid, &Triode::cathode},
                          {"plate", "grid", "cathode"},
                          triode_order},
                         best);
  try_pin_orders<Bipolar>(
      circuit,
      {&Circuit::bipolars, {&Bipolar::collector, &Bipolar::base, &Bipolar::emitter}, {"collector", "base", "emitter"}},
      best);
  try_pin_orders<Jfet>(
      circuit, {&Circuit::jfets, {&Jfet::drain, &Jfet::gate, &Jfet::source}, {"drain", "gate", "source"}}, best);
  try_pin_orders<Mosfet>(
      circuit, {&Circuit::mosfets, {&Mosfet::drain, &Mosfet::gate, &Mosfet::source}, {"drain", "gate", "source"}},
      best);
  return best.advice;
}

/// For an op-amp that was left with the default rails in a circuit that has a supply.
std::string advice_on_rails(const Circuit& circuit, const OpAmp& part, const std::vector<double>& volts) {
  double lowest = 0, highest = 0;
  for (const VoltageSource& source : circuit.voltage_sources) {
    lowest = std::min({lowest, volts[source.plus], volts[source.minus]});
    highest = std::max({highest, volts[source.plus], volts[source.minus]});
  }
  const OpAmpModel& model = part.model;
  const double low = lowest + model.low_headroom_volts, high = highest - model.high_headroom_volts;
  const bool is_default = model.high_rail_volts == OpAmpModel{}.high_rail_volts && !part.has_supply_pins;
  const bool is_its_supply = volts[part.out] > low && volts[part.out] < high;
  if (!is_default || !is_its_supply || (model.low_rail_volts >= lowest && model.high_rail_volts <= highest)) return "";
  return in_quotes(part.label.name) + " can swing past the " + with_unit(highest - lowest, "V") +
         " supply, so it clips too late; add 'vneg=" + with_unit(low, "") + " vpos=" + with_unit(high, "") +
         "' to its line, or give it its supply pins";
}

/// A second test tone, or one within a subcircuit, is no LFO and is not replaced by the audio.
std::string advice_on_tones(const Circuit& circuit) {
  constexpr double lowest_tone_hz = 20, audible_volts = 1e-3;
  const auto tone = std::ranges::find_if(circuit.waves, [&](const Wave& wave) {
    return wave.shape == Wave::Shape::sine && wave.values[1] != 0 && wave.values[2] >= lowest_tone_hz;
  });
  if (tone == circuit.waves.end()) return "";
  std::vector<float> volts(2400);
  Simulator(circuit, {.oversampling = 1}).process(volts.data(), static_cast<int>(volts.size()));
  const auto [least, most] = std::ranges::minmax(volts);
  if (most - least < audible_volts) return "";
  return in_quotes(circuit.voltage_sources[tone->source].label.name) + " is not the input, so its tone of " +
         with_unit(tone->values[2], "Hz") + " goes on sounding; take it out if it is a test signal";
}

}  // namespace

std::vector<std::string> diagnose(const Circuit& circuit, const Simulator& simulator) {
  std::vector<std::string> warnings;
  const auto warn = [&](const std::string& message) {
    if (!message.empty()) warnings.push_back(text::located({circuit.file}, "warning: " + message));
  };
  const std::vector<double> volts = simulator.operating_point();
  for (const OpAmp& part : with_supply_rails(circuit).op_amps) {
    const double wanted = part.model.gain * (volts[part.plus] - volts[part.minus]);
    const double supply_volts = volts[part.high_supply] - volts[part.low_supply];
    if (part.has_supply_pins && supply_volts <= part.model.low_headroom_volts + part.model.high_headroom_volts) {
      warn(part.label.name + " has too little supply to work, " + text::fixed(supply_volts, 1) +
           " V from V+ to V-; check that its pins are " + op_amp_order(circuit, part));
    } else if (wanted <= part.model.low_rail_volts || wanted >= part.model.high_rail_volts) {
      warn(part.label.name + " rests against a rail; check its bias, and that its pins are " +
           op_amp_order(circuit, part));
    }
    warn(advice_on_rails(circuit, part, volts));
  }
  for (const Triode& part : circuit.triodes) {
    if (volts[part.grid] > std::max(volts[part.plate], volts[part.cathode] + 1)) {
      warn("the grid of " + in_quotes(part.label.name) + " sits on the supply, above its plate; the pin order is " +
           triode_order(circuit, part));
    }
  }
  warn(advice_on_tones(circuit));
  if (best_gain_db(simulator) < dead_db && !passes_a_hard_note(circuit)) {
    warn("the gain is near zero" + explain_dead_circuit(circuit));
  }
  return warnings;
}

}  // namespace reedbar::circuit
