#pragma once

// The laws of circuit/devices, for a batch at a time. Each takes the tangents at its blocks' `volts`.
// For kernel files only: see dsp/isa.hpp.
#include "circuit/devices/diode.hpp"
#include "circuit/koren.hpp"
#include "circuit/sparse/vector_math.hpp"

namespace reedbar::circuit {
namespace {

struct Conductions {
  Doubles amperes, siemens;
};

[[gnu::always_inline]] inline Conductions conduct(Mask own, const JunctionLanes& junction, Doubles volts) noexcept {
  const Doubles per_volt = load(junction.per_volt);
  const Doubles exponent = volts * per_volt + load(junction.log_saturation_amperes);
  if (!any(own & (exponent > Doubles(-50.0)))) return {Doubles(0.0), Doubles(0.0)};
  const Doubles amperes = vector_exp<false>(at_most(at_least(exponent, -100), Junction::top_log_amperes));
  return {amperes * at_least(exponent + (1 - Junction::top_log_amperes), 1), amperes * per_volt};
}

[[gnu::always_inline]] inline void set_tangents(Mask own, PortBlock& block, Doubles amperes, Doubles siemens) noexcept {
  store_where(own, block.amperes, amperes);
  store_where(own, block.siemens, siemens);
}

[[gnu::always_inline]] inline void set_tangents(Mask own, PortBlock& block, Doubles amperes, Doubles siemens,
                                                Doubles partner_siemens) noexcept {
  set_tangents(own, block, amperes, siemens);
  store_where(own, block.partner_siemens, partner_siemens);
}

inline void take_tangents(const DiodeBatch& batch, PortBlock& block, const Port* ports) noexcept {
  if (batch.law == Port::Law::real_diode) {
    for (int lane = batch.first_lane; lane < batch.end_lane; ++lane) {
      Tangent tangent{block.volts[lane]};
      real_diode_law(ports[block.ports[lane]], tangent);
      block.amperes[lane] = tangent.amperes;
      block.siemens[lane] = tangent.siemens;
    }
    return;
  }
  const Mask own = is_set(batch.owns);
  Conductions sum = conduct(own, batch.forward, load(block.volts));
  if (batch.law == Port::Law::back_to_back) {
    const Conductions reverse = conduct(own, batch.reverse, -load(block.volts));
    sum = {sum.amperes - reverse.amperes, sum.siemens + reverse.siemens};
  }
  set_tangents(own, block, sum.amperes, sum.siemens);
}

inline void take_tangents(const BipolarBatch& law, PortBlock& emitter, PortBlock& collector) noexcept {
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

inline void take_tangents(const GummelPoonBatch& law, PortBlock& emitter, PortBlock& collector) noexcept {
  const Mask own = is_set(law.owns);
  const Doubles vbe = load(emitter.volts), vbc = load(collector.volts);
  Conductions forward = conduct(own, law.emitter, vbe), reverse = conduct(own, law.collector, vbc);
  Conductions emitter_leak = conduct(own, law.emitter_leakage, vbe),
              collector_leak = conduct(own, law.collector_leakage, vbc);
  forward.amperes -= load(law.saturation_amperes);
  reverse.amperes -= load(law.saturation_amperes);
  emitter_leak.amperes -= load(law.emitter_leakage_amperes);
  collector_leak.amperes -= load(law.collector_leakage_amperes);

  // 1 / qb is `early` times `share`.
  const Doubles per_early = load(law.per_early_volt), per_reverse_early = load(law.per_reverse_early_volt);
  const Doubles unheld = 1.0 - vbc * per_early - vbe * per_reverse_early, early = at_least(unheld, 0.01);
  const Doubles per_forward = load(law.per_forward_knee_ampere), per_reverse = load(law.per_reverse_knee_ampere);
  const Doubles inner = at_least(1.0 + 4.0 * (forward.amperes * per_forward + reverse.amperes * per_reverse), 0.01);
  const Doubles root = law.square_root_knee ? sqrt(inner) : vector_power(inner, load(law.knee_exponent));
  const Doubles share = 2.0 / (1.0 + root), early_share = select(unheld < early, Doubles(0.0), share);
  const Doubles per_injection = (-2.0 * load(law.knee_exponent) * early) * (root / inner) * (share * share);

  const Doubles transport = forward.amperes - reverse.amperes, excess = early * share - 1.0;
  const Doubles into_base = emitter_leak.amperes + collector_leak.amperes;
  const Doubles into_collector = transport * excess - collector_leak.amperes;
  const Doubles per_vbe = forward.siemens * excess + transport * (per_injection * (per_forward * forward.siemens) -
                                                                  early_share * per_reverse_early);
  const Doubles per_vbc = transport * (per_injection * (per_reverse * reverse.siemens) - early_share * per_early) -
                          reverse.siemens * excess - collector_leak.siemens;

  Doubles of_base = load(law.emitter_per_base), of_collector = load(law.emitter_per_collector);
  set_tangents(own, emitter, forward.amperes + into_base * of_base + into_collector * of_collector,
               forward.siemens + emitter_leak.siemens * of_base + per_vbe * of_collector,
               collector_leak.siemens * of_base + per_vbc * of_collector);
  of_base = load(law.collector_per_base), of_collector = load(law.collector_per_collector);
  set_tangents(own, collector, reverse.amperes + into_base * of_base + into_collector * of_collector,
               reverse.siemens + collector_leak.siemens * of_base + per_vbc * of_collector,
               emitter_leak.siemens * of_base + per_vbe * of_collector);
}

inline void take_tangents(const JfetBatch& law, PortBlock& source, PortBlock& drain) noexcept {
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

inline void take_tangents(const TriodeBatch& law, PortBlock& grid, PortBlock& plate) noexcept {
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
