#include "circuit/supply_rails.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "circuit/controls.hpp"
#include "circuit/solver/operating_point.hpp"

namespace reedbar::circuit {
namespace {

constexpr double least_swing_volts = 0.01;

/// A supply too low for the headroom leaves the output stuck between the pins.
void set_rails(OpAmpModel& model, double low_supply_volts, double high_supply_volts) {
  const double low = low_supply_volts + model.low_headroom_volts, high = high_supply_volts - model.high_headroom_volts;
  const double middle = (low + high) / 2;
  model.low_rail_volts = std::min(low, middle - least_swing_volts / 2);
  model.high_rail_volts = std::max(high, middle + least_swing_volts / 2);
}

}  // namespace

Circuit with_supply_rails(Circuit circuit) {
  if (std::ranges::none_of(circuit.op_amps, &OpAmp::has_supply_pins)) return circuit;
  for (OpAmp& part : circuit.op_amps) {
    if (part.has_supply_pins) set_rails(part.model, 0, 0);
  }
  // The outputs load the supplies a little, so a second pass has them where they belong.
  for (int pass = 0; pass < 2; ++pass) {
    const Network network(circuit);
    std::optional<Model> model = dc_model(network);
    if (!model || std::ssize(model->ports) > max_group_ports) break;
    OperatingPoint rest(std::move(*model), dsp::Isa::baseline);
    if (!rest.find(Controls(circuit, network, 48000).siemens())) break;
    const std::span<const double> volts = rest.node_volts();
    for (OpAmp& part : circuit.op_amps) {
      if (part.has_supply_pins) set_rails(part.model, volts[part.low_supply], volts[part.high_supply]);
    }
  }
  return circuit;
}

double highest_supply_volts(const Circuit& circuit) {
  double volts = 0;
  for (const VoltageSource& source : circuit.voltage_sources) volts = std::max(volts, std::abs(source.volts));
  return volts;
}

}  // namespace reedbar::circuit
