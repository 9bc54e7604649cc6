#include "circuit/devices/mosfet.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "circuit/devices/controlled_source.hpp"
#include "circuit/devices/diode.hpp"

namespace reedbar::circuit {
namespace {

constexpr double oxide_farads_per_metre = 3.9 * 8.854e-12;

double channel_metres(const MosfetModel& model) {
  return std::max(model.length_metres - 2 * model.diffusion_metres, 1e-9);
}

/// The square law for an N channel. Whichever end is lower acts as the source.
Expression channel_amperes(const MosfetModel& model, const Expression& vgs, const Expression& vds,
                           const Expression& vbs) {
  const Expression lower_end = minimum(vds, 0.0);
  const Expression bulk = vbs - lower_end;
  const double root_phi = std::sqrt(model.phi_volts);
  const Expression depletion_root = maximum(
      function_of(Operation::sqrt, model.phi_volts - minimum(bulk, 0.0)) - maximum(bulk, 0.0) / (2 * root_phi), 0.0);
  const Expression above = vgs - lower_end - (model.p_channel ? -1 : 1) * model.threshold_volts -
                           model.gamma_root_volts * (depletion_root - root_phi);
  const double softness = model.subthreshold_volts;
  const Expression drive =
      softness > 0 ? softness * function_of(Operation::softplus, above / softness) : maximum(above, 0.0);

  const Expression across = clamped(model.triode_scale * vds, -drive, drive);
  const double beta = model.kp_amperes_per_volt2 * model.width_metres / channel_metres(model);
  return beta * across * (drive - 0.5 * function_of(Operation::abs, across)) *
         (1.0 + model.lambda_per_volt * function_of(Operation::abs, vds)) / (1.0 + model.theta_per_volt * drive);
}

}  // namespace

void connect_mosfet(Network& network, const Mosfet& transistor) {
  const MosfetModel& model = transistor.model;
  const double sign = model.p_channel ? -1 : 1;
  const int d = network.behind(transistor.drain, model.drain_ohms);
  const int g = network.behind(transistor.gate, model.gate_ohms);
  const int s = network.behind(transistor.source, model.source_ohms);

  std::vector<Terms> inputs{between(g, s, sign), between(d, s, sign)};
  const bool has_body_effect = model.gamma_root_volts > 0 && transistor.bulk != s;
  if (has_body_effect) inputs.push_back(between(transistor.bulk, s, sign));
  const Expression vbs = has_body_effect ? Expression::variable(2) : 0.0;
  const std::size_t first_port = network.ports.size();
  connect_formula(network, channel_amperes(model, Expression::variable(0), Expression::variable(1), vbs), inputs,
                  between(d, s, sign));
  // Its slopes are continuous, so the law has no sharp corner.
  if (network.ports.size() > first_port) network.ports[first_port].port.most_safe_share = 0.1;

  std::vector<Diode> diodes;
  const auto add_diode = [&](int end, const DiodeModel& junction) {
    if (end == transistor.bulk) return;
    diodes.push_back({{}, model.p_channel ? end : transistor.bulk, model.p_channel ? transistor.bulk : end, junction});
  };
  add_diode(model.vertical ? transistor.drain : d, model.body);
  DiodeModel at_source = model.body;
  at_source.depletion.farads = model.bulk_source_farads;
  if (!model.vertical) add_diode(s, at_source);
  connect_diodes(network, diodes);

  // A saturated channel has two thirds of the oxide's capacitance, all at the source.
  const double oxide_farads =
      model.oxide_metres > 0 ? oxide_farads_per_metre / model.oxide_metres * model.width_metres * channel_metres(model)
                             : 0;
  network.add_capacitor(
      g, s, model.gate_source_farads + model.source_overlap_farads_per_metre * model.width_metres + oxide_farads / 1.5);
  network.add_capacitor(g, d, model.gate_drain_farads + model.drain_overlap_farads_per_metre * model.width_metres);
}

}  // namespace reedbar::circuit
