#include "piano/preamp/signal_model.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <stdexcept>
#include <utility>

#include "circuit/solver/operating_point.hpp"

namespace reedbar::piano {
namespace {

/// The trapezoidal rule warps frequency, which would cost the preamp's roll-off 0.2 dB at 15 kHz. This is the `lift`
/// for which y = x + lift · (x − previous x) makes that up.
double treble_lift_for(double step_rate) {
  constexpr double corner_hz = 27000;  // Midway between the lit and the dark circuit's.
  const double matched_hz = std::min(14000.0, step_rate / 6);
  const double half_angle = std::numbers::pi * matched_hz / step_rate;
  const double analogue = matched_hz / corner_hz, warped = analogue * std::tan(half_angle) / half_angle;
  const double lost_power = (1 + warped * warped) / (1 + analogue * analogue) - 1;
  return (std::sqrt(1 + lost_power / std::pow(std::sin(half_angle), 2)) - 1) / 2;
}

circuit::Model checked(std::optional<circuit::Model> model) {
  const auto lone_junction = [](const circuit::Port& port) { return port.law == circuit::Port::Law::junction; };
  if (!model || model->rows.states.count != preamp_states || model->columns.inputs.count != 1 ||
      model->rows.ports.count != FullModel::port_count || model->rows.op_amps.count != 0 ||
      model->rows.variables.count != 1 || !std::ranges::all_of(model->ports, lone_junction)) {
    throw std::logic_error("the preamp's netlist does not have the size of its solver");
  }
  return std::move(*model);
}

FullModel full_model_of(const circuit::Circuit& netlist, double step_rate, dsp::Isa isa) {
  const circuit::Network network(netlist);
  const circuit::Model model = checked(circuit::discrete_model(network, step_rate));
  FullModel full;
  // The supplies only hold the operating point, so their column drops out.
  for (int column = 0; column <= FullModel::ldr_column; ++column) {
    const double* source = model.matrix.column(column < model.columns.supplies ? column : column + 1);
    std::copy_n(source, FullModel::ldr_row, full.midway[column].begin());
    full.midway[column][FullModel::ldr_row] = source[model.rows.variables.first];
  }
  full.midway_ldr_siemens = model.midway_siemens[0];
  std::ranges::copy(model.ports, full.ports.begin());

  circuit::OperatingPoint rest(checked(circuit::dc_model(network)), isa);
  if (!rest.find(model.midway_siemens)) throw std::logic_error("the preamp's netlist has no operating point");
  for (int i = 0; i < FullModel::port_count; ++i) {
    full.rest_volts[i] = rest.snapshot().port_volts[i];
    full.rest_amperes[i] = full.ports[i].forward.at(full.rest_volts[i]).amperes;
  }
  return full;
}

}  // namespace

SignalModel::SignalModel(const circuit::Circuit& netlist, double sample_rate, int steps, dsp::Isa isa)
    : full(full_model_of(netlist, sample_rate * steps, isa)),
      clean(full, steps),
      treble_lift(treble_lift_for(sample_rate * steps)),
      steps_per_frame(steps) {
  for (int i = 0; i < FullModel::port_count; ++i) group.add(full.ports[i], i);
}

}  // namespace reedbar::piano
