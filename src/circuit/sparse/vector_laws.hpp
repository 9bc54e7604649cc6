#pragma once

// The laws of circuit/devices, for a batch at a time. Each takes the tangents at its blocks' `volts`.
// For kernel files only: see dsp/isa.hpp.
#include "circuit/devices/diode.hpp"
#include "circuit/koren.hpp"
#include "circuit/sparse/vector_gummel_poon.hpp"
#include "circuit/sparse/vector_junction.hpp"

namespace reedbar::circuit {
namespace {

[[gnu::noinline]] inline void take_real_diode_tangents(const Batch& batch, PortBlock& block,
                                                       const Port* ports) noexcept {
  for (int lane = batch.first_lane; lane < batch.end_lane; ++lane) {
    Tangent tangent{block.volts[lane]};
    real_diode_law(ports[block.ports[lane]], tangent);
    block.amperes[lane] = tangent.amperes;
    block.siemens[lane] = tangent.siemens;
  }
}

[[gnu::noinline]] inline void take_tangents(const DiodeBatch& batch, PortBlock& block, const Port* ports) noexcept {
  if (batch.law == Port::Law::real_diode) return take_real_diode_tangents(batch, block, ports);
  const Mask own = is_set(batch.owns);
  Conductions sum = conduct(own, batch.forward, load(block.volts));
  if (batch.law == Port::Law::back_to_back) {
    const Conductions reverse = conduct(own, batch.reverse, -load(block.volts));
    sum = {sum.amperes - reverse.amperes, sum.siemens + reverse.siemens};
  }
  set_tangents(own, block, sum.amperes, sum.siemens);
}

[[gnu::noinline]] inline void take_tangents(const BipolarBatch& law, PortBlock& emitter,
                                            PortBlock& collector) noexcept {
  const Mask own = is_set(law.owns);
  const Doubles vbc = load(collector.volts);
  const Conductions forward = conduct(own, law.junction, load(emitter.volts));
  const Conductions reverse = conduct(own, law.junction, vbc);
  const Doubles transport = forward.amperes - reverse.amperes;
  const Doubles early = -transport * vbc, per_vbe = -forward.siemens * vbc, per_vbc = reverse.siemens * vbc - transport;
  const Doubles first = load(law.emitter_early_per_volt), second = load(law.collector_early_per_volt);
  set_tangents(own, emitter, forward.amperes + first * early, forward.siemens + first * per_vbe, first * per_vbc);
  set_tangents(own, collector, reverse.amperes + second * early, reverse.siemens + second * per_vbc, second * per_vbe);
}

[[gnu::noinline]] inline void take_tangents(const JfetBatch& law, PortBlock& source, PortBlock& drain) noexcept {
  const Mask own = is_set(law.owns);
  const Doubles vgs = load(source.volts), vgd = load(drain.volts);
  const Doubles a = at_least(vgs - load(law.threshold_volts), 0), b = at_least(vgd - load(law.threshold_volts), 0);
  const Doubles squares = a * a - b * b, beta_per_volt = load(law.beta_amperes_per_volt2) * load(law.lambda_per_volt);
  const Doubles beta = load(law.beta_amperes_per_volt2) + beta_per_volt * abs(vgs - vgd);
  const Doubles modulation = beta_per_volt * abs(squares);
  const Doubles per_vgs = 2.0 * a * beta + modulation, against_vgd = 2.0 * b * beta + modulation;
  const Conductions at_source = conduct(own, law.gate, vgs), at_drain = conduct(own, law.gate, vgd);
  set_tangents(own, source, at_source.amperes + beta * squares, at_source.siemens + per_vgs, -against_vgd);
  set_tangents(own, drain, at_drain.amperes - beta * squares, at_drain.siemens + against_vgd, -per_vgs);
}

[[gnu::noinline]] inline void take_tangents(const TriodeBatch& law, PortBlock& grid, PortBlock& plate) noexcept {
  const Mask own = is_set(law.owns);
  for (int lane = law.first_lane; lane < law.end_lane; ++lane) {
    const GridCurrent into_grid = grid_current(grid.volts[lane]);
    grid.amperes[lane] = into_grid.amperes;
    grid.siemens[lane] = into_grid.per_grid_volt;
  }
  const Doubles volts = at_least(load(plate.volts), 1e-30), kp = load(law.kp), ex = load(law.ex);
  const Doubles inverse_root = 1.0 / sqrt(load(law.kvb) + volts * volts);
  const Doubles grid_term = (load(grid.volts) + load(law.vct)) * inverse_root;
  const Softplus drive = vector_softplus(at_least(kp * (load(law.per_mu) + grid_term), -60));
  const Doubles amperes = select(load(plate.volts) < volts, Doubles(0.0), load(law.twice_per_kg1)) *
                          vector_power(volts / kp * drive.value, ex);
  const Doubles per_grid_volt = amperes * (ex * kp * drive.slope / drive.value * inverse_root);
  set_tangents(own, plate, amperes, amperes * (ex / volts) - per_grid_volt * (grid_term * volts * inverse_root),
               per_grid_volt);
}

}  // namespace
}  // namespace reedbar::circuit
