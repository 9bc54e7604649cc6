#include "circuit/devices/op_amp.hpp"

namespace reedbar::circuit {

void connect_op_amp(Network& network, const OpAmp& op_amp) {
  const OpAmpModel& model = op_amp.model;
  network.add_conductance(between(op_amp.plus, op_amp.minus), 1 / model.input_ohms);

  const int branch = network.add_branch(op_amp.out, ground, model.output_ohms);
  const Terms demand = between(op_amp.plus, op_amp.minus, model.gain);
  network.add_coupling({{branch, 1}}, demand, -1);
  network.op_amps.push_back({model, demand, branch});
}

}  // namespace reedbar::circuit
