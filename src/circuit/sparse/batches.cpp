#include "circuit/sparse/batches.hpp"

#include <algorithm>
#include <cmath>

#include "circuit/devices/laws.hpp"

namespace reedbar::circuit {
namespace {

/// A junction is as good as off while its current moves nothing by this much.
constexpr double unheard_volts = 1e-6;

bool is_gentle(const Formula::Step& step) {
  const Operation operation = step.operation;
  return operation == Operation::add || operation == Operation::subtract || operation == Operation::multiply ||
         operation == Operation::tanh;
}

bool is_shockley(const Port& port) { return port.law == Port::Law::junction || port.law == Port::Law::back_to_back; }

bool share_a_batch(const Port& a, const Port& b) {
  if (is_shockley(a) && is_shockley(b)) return true;
  if (a.law != b.law) return false;
  return a.law != Port::Law::formula || a.formula->has_the_steps_of(*b.formula);
}

/// The first port of each device, by batches.
std::vector<std::vector<int>> sort_into_batches(const std::vector<Port>& ports, int lanes) {
  std::vector<std::vector<int>> batches;
  for (int first = 0; first < std::ssize(ports); first += ports_of_device(ports[first])) {
    const auto open = std::ranges::find_if(batches, [&](const std::vector<int>& batch) {
      return std::ssize(batch) < lanes && share_a_batch(ports[batch[0]], ports[first]);
    });
    (open == batches.end() ? batches.emplace_back() : *open).push_back(first);
  }
  return batches;
}

void put(JunctionLanes& lanes, int lane, const Junction& junction) {
  lanes.per_volt[lane] = junction.per_volt;
  lanes.log_saturation_amperes[lane] = junction.log_saturation_amperes;
}

void put(PortBlock& block, int lane, const Model& model, int index) {
  const Port& port = model.ports[index];
  double most_ohms = 1e3;  // A knob may raise a low one.
  for (int row = model.rows.outputs.first; row < model.rows.ports.end(); ++row) {
    most_ohms = std::max(most_ohms, std::abs(model.matrix(row, model.columns.ports[index])));
  }
  block.ports[lane] = index;
  block.least_step[lane] = kept_slope_error_volts / kept_slope_error_share;
  block.network_siemens[lane] = 1 / most_ohms;
  put(block.junction, lane, port.forward);
  block.tolerance_volts[lane] = port.tolerance_volts;
  block.quiet_tolerance_volts[lane] = port.quiet_tolerance_volts;
  block.quiet_from_volts[lane] = port.quiet_from_volts;
  block.quiet_to_volts[lane] = port.quiet_to_volts;
  const double unheard_amperes = unheard_volts / most_ohms;
  if (is_shockley(port)) {
    block.quiet_to_volts[lane] = std::max(port.quiet_to_volts, port.forward.volts_at(unheard_amperes));
  }
  if (port.law == Port::Law::back_to_back) {
    block.quiet_from_volts[lane] = std::min(port.quiet_from_volts, -port.reverse.volts_at(unheard_amperes));
  }
}

void put(DiodeBatch& batch, int lane, const Port* ports) {
  if (batch.law != Port::Law::back_to_back) batch.law = ports[0].law;
  put(batch.reverse, lane, ports[0].law == Port::Law::back_to_back ? ports[0].reverse : Junction(1e-300, unbounded));
}

void put(BipolarBatch& batch, int lane, const Port* ports) {
  batch.emitter_early_per_volt[lane] = ports[0].early_per_volt;
  batch.collector_early_per_volt[lane] = ports[1].early_per_volt;
}

void put(GummelPoonBatch& batch, int lane, const Port* ports) {
  const GummelPoon& law = *ports[0].gummel_poon;
  batch.saturation_amperes[lane] = law.saturation_amperes;
  batch.per_early_volt[lane] = law.per_early_volt;
  batch.per_reverse_early_volt[lane] = law.per_reverse_early_volt;
  batch.per_forward_knee_ampere[lane] = law.per_forward_knee_ampere;
  batch.per_reverse_knee_ampere[lane] = law.per_reverse_knee_ampere;
  batch.knee_exponent[lane] = law.knee_exponent;
  batch.square_root_knee = batch.square_root_knee && law.knee_exponent == 0.5;
  batch.emitter_leakage_amperes[lane] = law.emitter_leakage_amperes;
  batch.collector_leakage_amperes[lane] = law.collector_leakage_amperes;
  put(batch.emitter_leakage, lane, law.emitter_leakage);
  put(batch.collector_leakage, lane, law.collector_leakage);
  batch.emitter_per_base[lane] = law.emitter_per_base;
  batch.emitter_per_collector[lane] = law.emitter_per_collector;
  batch.collector_per_base[lane] = law.collector_per_base;
  batch.collector_per_collector[lane] = law.collector_per_collector;
}

void put(JfetBatch& batch, int lane, const Port* ports) {
  const JfetModel& model = ports[0].jfet;
  batch.threshold_volts[lane] = model.threshold_volts;
  batch.beta_amperes_per_volt2[lane] = model.beta_amperes_per_volt2;
  batch.lambda_per_volt[lane] = model.lambda_per_volt;
}

void put(TriodeBatch& batch, int lane, const Port* ports) {
  const TriodeModel& model = ports[0].triode;
  batch.per_mu[lane] = 1 / model.mu;
  batch.ex[lane] = model.ex;
  batch.twice_per_kg1[lane] = 2 / model.kg1;
  batch.kp[lane] = model.kp;
  batch.kvb[lane] = model.kvb;
  batch.vct[lane] = model.vct;
}

void put(FormulaBatch::Operand& lanes, int lane, const Formula::Operand& operand) {
  lanes.place = operand.place;
  lanes.scale[lane] = operand.scale;
  lanes.offset[lane] = operand.offset;
}

void put(FormulaBatch& batch, int lane, const Port* ports) {
  const Formula& formula = *ports[0].formula;
  batch.inputs = formula.inputs();
  batch.gentle = std::ranges::all_of(formula.steps(), is_gentle);
  batch.tolerance[lane] = ports[0].formula_tolerance;
  batch.most_safe_share[lane] = ports[0].most_safe_share;
  batch.steps.resize(formula.steps().size());
  batch.values.resize(1 + batch.inputs + batch.steps.size());
  put(batch.result, lane, formula.result());
  for (std::size_t i = 0; i < batch.steps.size(); ++i) {
    const Formula::Step& step = formula.steps()[i];
    batch.steps[i].operation = step.operation;
    put(batch.steps[i].a, lane, step.a);
    put(batch.steps[i].b, lane, step.b);
    put(batch.steps[i].c, lane, step.c);
  }
}

}  // namespace

Batches::Batches(const Model& model, int lanes) : seats(model.ports.size()) {
  for (std::vector<int> devices : sort_into_batches(model.ports, lanes)) {
    const Port& kind = model.ports[devices[0]];
    const int first_block = static_cast<int>(blocks.size()), count = static_cast<int>(devices.size());
    devices.resize(row_padding, devices[0]);
    for (int i = 0; i < ports_of_device(kind); ++i) {
      PortBlock& block = blocks.emplace_back();
      block.count = count;
      block.partner = kind.paired() ? 1 - 2 * i : 0;
      block.of_formula = kind.of_formula();
      for (int lane = 0; lane < row_padding; ++lane) put(block, lane, model, devices[lane] + i);
      for (int lane = 0; lane < count; ++lane) seats[devices[lane] + i] = {first_block + i, lane};
    }
    const auto add_to = [&](auto& batches) {
      batches.emplace_back().block = first_block;
      for (int lane = 0; lane < row_padding; ++lane) put(batches.back(), lane, &model.ports[devices[lane]]);
    };
    switch (kind.law) {
      case Port::Law::bipolar: add_to(bipolars); break;
      case Port::Law::gummel_poon: add_to(gummel_poons); break;
      case Port::Law::jfet: add_to(jfets); break;
      case Port::Law::triode: add_to(triodes); break;
      case Port::Law::formula: add_to(formulas); break;
      default: add_to(diodes);
    }
  }
}

}  // namespace reedbar::circuit
