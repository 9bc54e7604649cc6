#include "circuit/devices/op_amp.hpp"

#include "dsp/units.hpp"

namespace reedbar::circuit {
namespace {

/// Of the integrator. It sets only the scale of the values inside, and how soon the op-amp leaves a rail.
constexpr double integrator_seconds = 1e-6;

/// A faster op-amp crosses its whole swing within a step.
constexpr double fastest_slew_volts_per_second = 4e6;

/// Of an op-amp that has a slew rate and no bandwidth.
constexpr double wide_bandwidth_hz = 1e7;

/// Returns a new unknown, which is `demand` held between the model's rails.
int add_clamp(Network& network, const Terms& demand, const OpAmpModel& rails) {
  const int held = network.add_unknown();
  network.add_conductance({{held, 1}}, 1);
  network.add_coupling({{held, 1}}, demand, -1);
  network.op_amps.push_back({rails, demand, held});
  return held;
}

/// As on the chip: an input stage whose current has a limit, which is the slew rate, charges the capacitor around an
/// inverting stage. Returns that stage's output.
int add_two_stages(Network& network, const OpAmp& op_amp) {
  const OpAmpModel& model = op_amp.model;
  const double hz = model.gain_bandwidth_hz > 0 ? model.gain_bandwidth_hz : wide_bandwidth_hz;
  const double first_gain = dsp::two_pi * hz * integrator_seconds, second_gain = model.gain / first_gain;
  Terms first = between(op_amp.minus, op_amp.plus, first_gain);
  if (model.slew_volts_per_second > 0 && model.slew_volts_per_second < fastest_slew_volts_per_second) {
    const double limit = model.slew_volts_per_second * integrator_seconds;
    first = {{add_clamp(network, first, {.low_rail_volts = -limit, .high_rail_volts = limit}), 1}};
  }
  const int summing = network.add_unknown();
  network.add_conductance({{summing, 1}}, 1);
  network.add_coupling({{summing, 1}}, first, -1);
  const int second = add_clamp(network, {{summing, -second_gain}}, model);
  network.reactances.push_back(
      {between(summing, second), integrator_seconds * second_gain / (1 + second_gain), {{summing, 1}}});
  return second;
}

}  // namespace

void connect_op_amp(Network& network, const OpAmp& op_amp) {
  const OpAmpModel& model = op_amp.model;
  network.add_conductance(between(op_amp.plus, op_amp.minus), 1 / model.input_ohms);

  const int branch = network.add_branch(op_amp.out, ground, model.output_ohms);
  if (model.gain_bandwidth_hz > 0 || model.slew_volts_per_second > 0) {
    network.add_coupling({{branch, 1}}, {{add_two_stages(network, op_amp), 1}}, -1);
    return;
  }
  const Terms demand = between(op_amp.plus, op_amp.minus, model.gain);
  network.add_coupling({{branch, 1}}, demand, -1);
  network.op_amps.push_back({model, demand, branch});
}

}  // namespace reedbar::circuit
