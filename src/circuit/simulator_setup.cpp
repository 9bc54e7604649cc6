// Compiles a circuit into a Simulator. Not for the audio thread.
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "circuit/nodes.hpp"
#include "circuit/oversampling.hpp"
#include "circuit/simulator_parts.hpp"
#include "circuit/sparse/choice.hpp"
#include "circuit/supply_rails.hpp"
#include "dsp/denormal_guard.hpp"
#include "text/input_error.hpp"

namespace reedbar::circuit {
namespace {

[[noreturn]] void refuse_circuit(const Circuit& circuit, const std::string& cause) {
  throw text::InputError({circuit.file}, cause);
}

int choose_oversampling(const Circuit& circuit, const Network& network, const SimulatorOptions& options) {
  int factor = options.oversampling != 0 ? options.oversampling : circuit.oversampling.value_or(0);
  if (factor == 0) factor = usual_oversampling(network, options.sample_rate);
  if (factor != 1 && factor != 2 && factor != 4 && factor != 8) {
    refuse_circuit(circuit, "oversampling must be 1, 2, 4 or 8");
  }
  return network.ports.empty() && network.op_amps.empty() ? 1 : factor;
}

Model checked(const Circuit& circuit, std::optional<Model> model) {
  if (!model) {
    refuse_circuit(circuit,
                   "the circuit has no single solution: look for sources, op-amp outputs or delays that set one node");
  }
  if (std::ssize(model->ports) > max_group_ports) refuse_circuit(circuit, "the circuit has too many nonlinear parts");
  return std::move(*model);
}

/// Junctions take the capacitance that they have at the operating point.
const Network& biased(Network& network, OperatingPoint& rest, const Controls& controls) {
  if (!network.biased_capacitors.empty() && rest.find(controls.siemens())) {
    network.bias_capacitors(rest.snapshot().port_volts);
  }
  return network;
}

}  // namespace

Simulator::Implementation::Implementation(const Circuit& circuit, Network network, const SimulatorOptions& options)
    : oversampler(choose_oversampling(circuit, network, options)),
      controls(circuit, network, options.sample_rate),
      inserts(make_inserts(circuit, options.sample_rate * oversampler.factor())),
      rest(checked(circuit, dc_model(network)), options.isa),
      plain_stepper(
          checked(circuit, discrete_model(biased(network, rest, controls), options.sample_rate * oversampler.factor())),
          options.isa, oversampler.factor()),
      start_up(network) {
  if (options.watchable) {
    watched = named_nodes(circuit);
    watching_stepper = std::make_unique<Stepper>(
        checked(circuit, discrete_model(network, options.sample_rate * oversampler.factor(), watched)), options.isa,
        oversampler.factor());
  }
  if (!reset()) {
    refuse_circuit(
        circuit,
        "no operating point was found: look for a supply across a junction, or a current source with nowhere to go");
  }
  const double step_rate = options.sample_rate * oversampler.factor();
  if (!network.ports.empty() || !network.op_amps.empty()) {
    start_up.find_kick(plain_stepper.dense(), rest.snapshot(), step_rate, highest_supply_volts(circuit));
  }
  if (options.solver == Solver::cheaper ? sparse_is_cheaper(plain_stepper.dense().model(), rest.snapshot())
                                        : options.solver != Solver::dense) {
    use_sparse(network, step_rate, options.solver);
  }
  return_to_rest();
  if (options.keeps_equations) equations = std::make_unique<Network>(std::move(network));
}

void Simulator::Implementation::use_sparse(const Network& network, double step_rate, Solver wanted) {
  const bool by_cost = wanted == Solver::cheaper;
  plain_stepper.use_sparse(network, step_rate, rest.snapshot());
  if (by_cost) plain_stepper.drop_sparse_if_dear();
  if (wanted != Solver::sparse) plain_stepper.add_matrices(rest.snapshot(), by_cost);
  if (!watching_stepper || !plain_stepper.is_sparse()) return;
  watching_stepper->take_over(plain_stepper, controls.siemens());
  watching_stepper->use_sparse(network, step_rate, rest.snapshot());
  if (plain_stepper.is_condensed()) watching_stepper->add_matrices(rest.snapshot(), by_cost);
}

Simulator::Simulator(const Circuit& circuit, const SimulatorOptions& options) {
  const dsp::DenormalGuard guard;
  const Circuit powered = with_supply_rails(circuit);
  implementation_ = std::make_unique<Implementation>(powered, Network(powered), options);
}

}  // namespace reedbar::circuit
