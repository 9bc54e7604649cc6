#include "piano/preamp/signal_model.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "circuit/solver/operating_point.hpp"

namespace reedbar::piano {
namespace {

/// The trapezoidal rule warps frequency, which would cost the preamp's roll-off 0.6 dB at 15 kHz. This is the `lift`
/// for which y = x + lift · (x − previous x) makes that up.
double treble_lift_for(double step_rate) {
  constexpr double corner_hz = 11000;  // Midway between the lit and the dark circuit's.
  const double matched_hz = std::min(14000.0, step_rate / 6);
  const double half_angle = std::numbers::pi * matched_hz / step_rate;
  const double analogue = matched_hz / corner_hz, warped = analogue * std::tan(half_angle) / half_angle;
  const double lost_power = (1 + warped * warped) / (1 + analogue * analogue) - 1;
  return (std::sqrt(1 + lost_power / std::pow(std::sin(half_angle), 2)) - 1) / 2;
}

circuit::Model checked(std::optional<circuit::Model> model) {
  const auto lone_junction = [](const circuit::Port& port) { return port.law == circuit::Port::Law::junction; };
  if (!model || model->rows.states.count != SignalModel::state_count || model->columns.inputs.count != 1 ||
      model->rows.ports.count != SignalModel::port_count || model->rows.op_amps.count != 0 ||
      model->rows.variables.count != 1 || !std::ranges::all_of(model->ports, lone_junction)) {
    throw std::logic_error("the preamp's netlist does not have the size of its solver");
  }
  return std::move(*model);
}

SignalModel::Shadow shadow_of(const circuit::Network& network, dsp::Isa isa) {
  const circuit::Model model = checked(circuit::dc_model(network));
  circuit::OperatingPoint rest(model, isa);
  if (!rest.find(model.midway_siemens)) throw std::logic_error("the preamp's netlist has no operating point");

  SignalModel::Shadow shadow{};
  const double* per_ldr_ampere = model.matrix.column(model.columns.variables.first);
  for (int i = 0; i < SignalModel::port_count; ++i) {
    shadow.volts[i] = rest.snapshot().port_volts[i];
    shadow.amperes[i] = model.ports[i].forward.at(shadow.volts[i]).amperes;
    shadow.volts_per_ldr_ampere[i] = per_ldr_ampere[model.rows.ports[i]];
  }
  shadow.ldr_volts = circuit::read(network.variables[0].terminals, rest.node_volts());
  shadow.ldr_source_ohms = -per_ldr_ampere[model.rows.variables.first];
  return shadow;
}

}  // namespace

SignalModel::SignalModel(const circuit::Circuit& netlist, double sample_rate, int steps, dsp::Isa isa)
    : treble_lift(treble_lift_for(sample_rate * steps)), steps_per_frame(steps) {
  const circuit::Network network(netlist);
  const circuit::Model model = checked(circuit::discrete_model(network, sample_rate * steps));
  // The supplies drive the shadow just the same, so their column drops out.
  for (int column = 0; column <= ldr_column; ++column) {
    const double* source = model.matrix.column(column < model.columns.supplies ? column : column + 1);
    std::copy_n(source, ldr_row, midway[column].begin());
    midway[column][ldr_row] = source[model.rows.variables.first];
  }
  midway_ldr_siemens = model.midway_siemens[0];
  shadow = shadow_of(network, isa);
  std::ranges::copy(model.ports, ports.begin());
  for (int i = 0; i < port_count; ++i) group.add(ports[i], i);
}

}  // namespace reedbar::piano
