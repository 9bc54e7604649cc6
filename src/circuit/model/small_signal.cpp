#include "circuit/model/small_signal.hpp"

#include "circuit/devices/laws.hpp"
#include "circuit/devices/op_amp.hpp"
#include "circuit/model/equations.hpp"
#include "dsp/units.hpp"

namespace reedbar::circuit {
namespace {

void add_tangents(Network& network, std::span<const double> port_volts) {
  std::vector<Port> ports;
  std::vector<Tangent> tangents;
  for (const auto& port : network.ports) {
    ports.push_back(port.port);
    tangents.push_back({port_volts[tangents.size()]});
  }
  for (std::size_t first = 0; first < ports.size();) {
    const int count = take_any_tangents(&ports[first], &tangents[first]);
    for (int i = 0; i < count; ++i) {
      const auto& own = network.ports[first + i];
      network.add_coupling(own.path, own.voltage, tangents[first + i].siemens);
      network.add_coupling(own.path, network.ports[first + count - 1 - i].voltage, tangents[first + i].partner_siemens);
    }
    first += count;
  }
}

}  // namespace

SmallSignal::SmallSignal(const Network& network, std::span<const double> port_volts,
                         std::span<const double> demand_volts, std::span<const double> variable_siemens)
    : network_(network) {
  add_tangents(network_, port_volts);
  for (std::size_t i = 0; i < network.variables.size(); ++i) {
    const auto& variable = network.variables[i];
    network_.add_conductance(variable.terminals, variable_siemens[i] - variable.midway_siemens);
  }
  for (std::size_t i = 0; i < network.op_amps.size(); ++i) {
    const auto& op_amp = network.op_amps[i];
    const bool at_a_rail = region_for(op_amp.model, demand_volts[i]) != Region::linear;
    if (at_a_rail) network_.add_coupling({{op_amp.branch, 1}}, op_amp.demand, 1);
  }
}

std::complex<double> SmallSignal::gain(double hz, std::span<const std::complex<double>> insert_gains) const {
  // The complex equations as twice as many real ones: the real parts, then the imaginary.
  const int size = network_.unknown_count;
  Matrix system(2 * size, 2 * size);
  system(ground, ground) = system(size + ground, size + ground) = 1;
  const auto add = [&](const Terms& path, const Terms& reading, std::complex<double> gain) {
    stamp(system, path, reading, gain.real());
    stamp(system, path, reading, gain.real(), size, size);
    stamp(system, path, reading, gain.imag(), size, 0);
    stamp(system, path, reading, -gain.imag(), 0, size);
  };
  for (const auto& coupling : network_.couplings) add(coupling.path, coupling.reading, coupling.gain);
  for (const auto& part : network_.reactances) {
    add(part.path(), part.terms, {0, dsp::two_pi * hz * part.farads_or_henries});
  }
  for (std::size_t i = 0; i < insert_gains.size(); ++i) {
    add({{network_.inserts[i].branch, 1}}, {{network_.inserts[i].in, 1}}, -insert_gains[i]);
  }
  Matrix input(2 * size, 1);
  add_to_column(input, 0, network_.input, 1);

  const std::optional<Matrix> volts = solve(std::move(system), std::move(input));
  if (!volts) return 0;
  return {(*volts)(network_.output, 0), (*volts)(size + network_.output, 0)};
}

}  // namespace reedbar::circuit
