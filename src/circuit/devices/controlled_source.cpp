#include "circuit/devices/controlled_source.hpp"

#include <array>
#include <utility>

#include "text/input_error.hpp"

namespace reedbar::circuit {

std::shared_ptr<const Formula> compiled(const Expression& law, int inputs) {
  std::optional<Formula> formula = Formula::compile(law, inputs);
  if (!formula) throw text::InputError("a formula is too long");
  return std::make_shared<const Formula>(std::move(*formula));
}

void connect_formula(Network& network, const Expression& law, const std::vector<Terms>& inputs, const Terms& path,
                     double tolerance) {
  Port port;
  port.law = Port::Law::formula;
  port.formula = compiled(law, static_cast<int>(inputs.size()));
  port.formula_tolerance = tolerance;
  if (!law.is_affine()) {
    for (const Terms& input : inputs) {
      network.ports.push_back({port, input, path});
      port.law = Port::Law::formula_input;
    }
    return;
  }
  std::array<double, Formula::max_inputs> zeros{}, slopes{};
  const double constant = port.formula->evaluate(zeros.data(), slopes.data());
  for (const Term& term : path) network.supplies.push_back({term.unknown, -term.weight * constant});
  for (std::size_t i = 0; i < inputs.size(); ++i) network.add_coupling(path, inputs[i], slopes[i]);
}

void connect_controlled_source(Network& network, const ControlledSource& source) {
  constexpr double tolerance_volts = 1e-8;
  std::vector<Terms> inputs;
  inputs.reserve(source.probes.size());
  for (const Probe& probe : source.probes) {
    inputs.push_back(probe.source < 0 ? between(probe.a, probe.b) : Terms{{network.source_branch(probe.source), 1}});
  }
  if (source.sets_voltage) {
    connect_formula(network, source.law, inputs, {{network.add_branch(source.plus, source.minus), -1}},
                    tolerance_volts);
  } else {
    connect_formula(network, source.law, inputs, between(source.plus, source.minus));
  }
}

int formula_law(const Port& port, Tangent* tangents) noexcept {
  const int count = port.formula->inputs();
  std::array<double, Formula::max_inputs> inputs, slopes;
  inputs[0] = 0;  // The compiler cannot know that there is one.
  for (int i = 0; i < count; ++i) inputs[i] = tangents[i].volts;
  const double value = port.formula->evaluate(inputs.data(), slopes.data());
  for (int i = 0; i < count; ++i) tangents[i] = {inputs[i], i == 0 ? value : 0, slopes[i]};
  return count;
}

}  // namespace reedbar::circuit
