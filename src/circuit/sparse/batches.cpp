#include "circuit/sparse/batches.hpp"

#include <algorithm>
#include <cmath>

#include "circuit/devices/laws.hpp"
#include "circuit/sparse/seating.hpp"

namespace reedbar::circuit {
namespace {

/// A junction is as good as off while its current moves nothing by this much.
constexpr double unheard_volts = 1e-6;

/// Under this it is not even worked out. No node has resistance enough to make a microvolt of it.
constexpr double no_amperes = 1e-19;

void put(JunctionLanes& lanes, int lane, const Junction& junction) {
  lanes.per_volt[lane] = junction.per_volt;
  lanes.log_saturation_amperes[lane] = junction.log_saturation_amperes;
  lanes.off_below_volts[lane] = junction.volts_at(no_amperes);
}

PortBlock spare_block() {
  PortBlock block{};
  block.tolerance_volts.fill(1);
  block.free_step_volts.fill(unbounded);
  return block;
}

void put(PortBlock& block, int lane, const Model& model, int index) {
  const Port& port = model.ports[index];
  double most_ohms = 1e3;  // A knob may raise a low one.
  for (int row = model.rows.outputs.first; row < model.rows.ports.end(); ++row) {
    most_ohms = std::max(most_ohms, std::abs(model.matrix(row, model.columns.ports[index])));
  }
  block.ports[lane] = index;
  block.network_siemens[lane] = 1 / most_ohms;
  block.of_formula[lane] = port.of_formula() ? 1 : 0;
  block.tolerance_volts[lane] = port.tolerance_volts;
  if (port.of_formula()) return;  // Its steps are bent, never limited, and it finds its own bounds.
  block.least_step[lane] = kept_slope_error_volts / kept_slope_error_share;
  block.free_step_volts[lane] = free_step_in_units * port.forward.unit_volts;
  block.quiet_tolerance_volts[lane] = port.quiet_tolerance_volts;
  block.quiet_from_volts[lane] = port.quiet_from_volts;
  block.quiet_to_volts[lane] = port.quiet_to_volts;
  const double unheard_amperes = unheard_volts / most_ohms;
  if (port.is_shockley()) {
    block.quiet_to_volts[lane] = std::max(port.quiet_to_volts, port.forward.volts_at(unheard_amperes));
  }
  if (port.law == Port::Law::back_to_back) {
    block.quiet_from_volts[lane] = std::min(port.quiet_from_volts, -port.reverse.volts_at(unheard_amperes));
  }
}

void put(DiodeBatch& batch, int lane, const Port* ports) {
  if (batch.law != Port::Law::back_to_back) batch.law = ports[0].law;
  put(batch.forward, lane, ports[0].forward);
  put(batch.reverse, lane, ports[0].law == Port::Law::back_to_back ? ports[0].reverse : Junction(1e-300, unbounded));
}

void put(BipolarBatch& batch, int lane, const Port* ports) {
  put(batch.junction, lane, ports[0].forward);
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
  put(batch.emitter, lane, ports[0].forward);
  put(batch.collector, lane, ports[1].forward);
  put(batch.emitter_leakage, lane, law.emitter_leakage);
  put(batch.collector_leakage, lane, law.collector_leakage);
  batch.emitter_per_base[lane] = law.emitter_per_base;
  batch.emitter_per_collector[lane] = law.emitter_per_collector;
  batch.collector_per_base[lane] = law.collector_per_base;
  batch.collector_per_collector[lane] = law.collector_per_collector;
}

void put(JfetBatch& batch, int lane, const Port* ports) {
  const JfetModel& model = ports[0].jfet;
  put(batch.gate, lane, ports[0].forward);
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

}  // namespace

Batches::Batches(const Model& model, int lanes) : seats(model.ports.size()) {
  for (const auto& [devices, first_block, first_lane] : seat_devices(model.ports, lanes)) {
    const Port& kind = model.ports[devices[0]];
    Batch seated{.block = first_block, .first_lane = first_lane, .end_lane = first_lane};
    for (const int device : devices) {
      const int lane = seated.end_lane++;
      seated.owns[lane] = 1;
      for (int i = 0; i < ports_of_device(kind); ++i) {
        while (std::ssize(blocks) <= first_block + i) blocks.push_back(spare_block());
        put(blocks[first_block + i], lane, model, device + i);
        seats[device + i] = {first_block + i, lane};
      }
    }
    const auto add_to = [&, &devices = devices](auto& batches) {
      static_cast<Batch&>(batches.emplace_back()) = seated;
      for (int lane = 0; lane < row_padding; ++lane) {
        put(batches.back(), lane, &model.ports[devices[seated.owns[lane] > 0 ? lane - seated.first_lane : 0]]);
      }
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
