#include "piano/preamp/twin.hpp"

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

bool fits_twin(const circuit::Model& model) {
  return model.rows.states.count == Twin::state_count && model.rows.ports.first == Twin::port_row &&
         model.rows.ports.count == Twin::port_count && model.columns.variables.first == Twin::ldr_column &&
         model.columns.variables.count == 1 &&
         std::ranges::all_of(model.ports, [](const auto& port) { return port.law == circuit::Port::Law::junction; });
}

}  // namespace

Twin::Twin(const circuit::Circuit& netlist, double sample_rate, int steps, dsp::Isa isa)
    : treble_lift(treble_lift_for(sample_rate * steps)), steps_per_frame(steps) {
  const circuit::Network network(netlist);
  auto model = circuit::discrete_model(network, sample_rate * steps), at_dc = circuit::dc_model(network);
  if (!model || !at_dc || !fits_twin(*model)) throw std::logic_error("the preamp's netlist does not fit its solver");

  for (int row = 0; row <= ldr_row; ++row) {
    const int source = row == ldr_row ? model->rows.variables.first : row;
    for (int column = 0; column <= ldr_column; ++column) matrix[row][column].fill(model->matrix(source, column));
  }
  std::ranges::copy(model->ports, ports.begin());
  midway_ldr_siemens = model->midway_siemens[0];

  circuit::OperatingPoint rest(std::move(*at_dc), isa);
  const std::array dark_siemens{network.variables[0].resistor.siemens(0)};
  if (!rest.find(dark_siemens)) throw std::logic_error("the preamp's netlist has no operating point");
  for (int i = 0; i < state_count; ++i) resting.capacitors[i].fill(rest.snapshot().states[i]);
  for (int i = 0; i < port_count; ++i) {
    resting.port_volts[i].fill(rest.snapshot().port_volts[i]);
    for (circuit::Group& group : groups) group.add(ports[i], i);
  }
  state = resting;
}

}  // namespace reedbar::piano
