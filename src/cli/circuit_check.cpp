#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "circuit/diagnosis.hpp"
#include "circuit/netlist/value.hpp"
#include "circuit/nodes.hpp"
#include "circuit/oversampling.hpp"
#include "circuit/simulator.hpp"
#include "cli/circuit_setup.hpp"
#include "dsp/units.hpp"
#include "effects/slot/circuit_cost.hpp"
#include "effects/slot/pedal.hpp"
#include "text/numbers.hpp"

namespace reedbar::cli {
namespace {

using circuit::Circuit;
using circuit::with_unit;

void print_ports(const Circuit& circuit) {
  const circuit::VoltageSource& source = circuit.voltage_sources[circuit.input_source];
  fmt::print("The audio enters at {} and leaves at {}\n",
             circuit.nodes[source.plus == circuit::ground ? source.minus : source.plus], circuit.nodes[circuit.output]);
}

void print_knobs(const Circuit& circuit) {
  fmt::print("\nKnobs\n{}", circuit.knobs.empty() ? "  none\n" : "");
  int number = 0;
  for (const circuit::Knob& knob : circuit.knobs) {
    const bool in_slot = ++number <= effects::slot_knob_count;
    fmt::print("  {:<14} {:<6} {}{}\n", knob.name, position_of(knob),
               in_slot ? fmt::format("circuit_{}", number) : "no knob in the slot",
               knob.follows_expression ? ", follows the expression pedal" : "");
  }
}

// Most pedals that make no sound have a transistor that is biased wrongly.
std::string_view state_of(const circuit::Bipolar& part, const std::vector<double>& volts) {
  const double sign = part.model.pnp ? -1 : 1;
  const double slope_volts = part.model.emission * part.model.thermal_volts;
  const double amperes =
      part.model.saturation_amperes * std::expm1(sign * (volts[part.base] - volts[part.emitter]) / slope_volts);
  if (amperes < 1e-7) return "cut off";
  return sign * (volts[part.collector] - volts[part.emitter]) < 0.15 ? "saturated" : "active";
}

void print_operating_point(const Circuit& circuit, const std::vector<double>& volts) {
  fmt::print("\nOperating point\n");
  for (const circuit::Node node : circuit::named_nodes(circuit)) {
    fmt::print("  {:<14} {:>10} V\n", circuit.nodes[node], text::fixed(volts[node], 4));
  }
  for (const circuit::Bipolar& part : circuit.bipolars) {
    fmt::print("  {} is {}\n", part.label.name, state_of(part, volts));
  }
}

void print_gains(const circuit::Simulator& simulator) {
  constexpr std::array frequencies_hz{100.0, 300.0, 1000.0, 3000.0};
  const auto gains = simulator.response(frequencies_hz);
  fmt::print("\nSmall-signal gain\n");
  for (std::size_t i = 0; i < gains.size(); ++i) {
    fmt::print("  {:<14} {:>10} dB\n", with_unit(frequencies_hz[i], "Hz"),
               text::fixed(dsp::db_from_gain(std::abs(gains[i])), 2));
  }
}

void print_cost(const Circuit& circuit, circuit::Simulator& simulator, double sample_rate) {
  const double share = effects::measure_core_share(simulator, sample_rate);
  fmt::print("\nCost\n  {:.2f} % of a core at {}, with {}× oversampling and a latency of {:.1f} frames\n", 100 * share,
             with_unit(sample_rate, "Hz"), simulator.oversampling(), simulator.latency_frames());
  if (share > effects::max_core_share) {
    warn(circuit.file, fmt::format("too heavy for real time here: the slot refuses more than {:.0f} % of a core",
                                   100 * effects::max_core_share));
  }
  if (simulator.faults() > 0) warn(circuit.file, "the solver fails on a loud chord; look for runaway feedback");
}

}  // namespace

int check_circuit(const CircuitOptions& options) {
  Circuit circuit = load_circuit(options);
  const double sample_rate = options.sample_rate.value_or(default_circuit_rate);
  if (options.oversampling == 0) {  // The cost is then what it will be in a slot.
    if (const auto warning = circuit::fit_deck_to_real_time(circuit, sample_rate)) fmt::print(stderr, "{}\n", *warning);
  }
  circuit::Simulator simulator(circuit, {sample_rate, options.oversampling});
  fmt::print("{}\n", heading_of(circuit));
  print_ports(circuit);
  print_knobs(circuit);
  print_operating_point(circuit, simulator.operating_point());
  print_gains(simulator);
  for (const std::string& warning : circuit::diagnose(circuit, simulator)) fmt::print(stderr, "{}\n", warning);
  print_cost(circuit, simulator, sample_rate);
  return 0;
}

}  // namespace reedbar::cli
