#pragma once

// gummel_poon_law(), for a batch at a time. For kernel files only: see dsp/isa.hpp.
#include "circuit/sparse/vector_junction.hpp"

namespace reedbar::circuit {
namespace {

/// Without `Saturates`, the collector's junction and its leakage are off, and the terms of their slopes are left out.
template <bool Saturates>
[[gnu::always_inline]] inline void take_gummel_poon_tangents(const GummelPoonBatch& law, PortBlock& emitter,
                                                             PortBlock& collector) noexcept {
  const Mask own = is_set(law.owns);
  const Doubles vbe = load(emitter.volts), vbc = load(collector.volts), zero(0.0);
  Conductions forward = conduct(law.emitter, vbe), reverse{-load(law.saturation_amperes), zero};
  Conductions emitter_leak = conduct(own, law.emitter_leakage, vbe),
              collector_leak{-load(law.collector_leakage_amperes), zero};
  if constexpr (Saturates) {
    const Conductions junction = conduct(own, law.collector, vbc), leak = conduct(own, law.collector_leakage, vbc);
    reverse = {reverse.amperes + junction.amperes, junction.siemens};
    collector_leak = {collector_leak.amperes + leak.amperes, leak.siemens};
  }
  forward.amperes -= load(law.saturation_amperes);
  emitter_leak.amperes -= load(law.emitter_leakage_amperes);

  // 1 / qb is `early` times `share`.
  const Doubles per_early = load(law.per_early_volt), per_reverse_early = load(law.per_reverse_early_volt);
  const Doubles unheld = 1.0 - vbc * per_early - vbe * per_reverse_early, early = at_least(unheld, 0.01);
  const Doubles per_forward = load(law.per_forward_knee_ampere), per_reverse = load(law.per_reverse_knee_ampere);
  const Doubles inner =
      at_least((1.0 + 4.0 * reverse.amperes * per_reverse) + forward.amperes * (4.0 * per_forward), 0.01);
  const Doubles root = law.square_root_knee ? sqrt(inner) : vector_power(inner, load(law.knee_exponent));
  const Doubles share = 2.0 / (1.0 + root), early_share = select(unheld < early, zero, share);
  const Doubles per_injection = (-2.0 * load(law.knee_exponent) * early) * (root / inner) * (share * share);

  const Doubles transport = forward.amperes - reverse.amperes, excess = early * share - 1.0;
  const Doubles into_base = emitter_leak.amperes + collector_leak.amperes;
  const Doubles into_collector = transport * excess - collector_leak.amperes;
  const Doubles per_vbe = forward.siemens * excess + transport * (per_injection * (per_forward * forward.siemens) -
                                                                  early_share * per_reverse_early);
  Doubles per_vbc = -transport * early_share * per_early;
  if constexpr (Saturates) {
    per_vbc += reverse.siemens * (transport * per_injection * per_reverse - excess) - collector_leak.siemens;
  }

  Doubles of_base = load(law.emitter_per_base), of_collector = load(law.emitter_per_collector);
  set_tangents(own, emitter, forward.amperes + into_base * of_base + into_collector * of_collector,
               forward.siemens + emitter_leak.siemens * of_base + per_vbe * of_collector,
               Saturates ? collector_leak.siemens * of_base + per_vbc * of_collector : per_vbc * of_collector);
  of_base = load(law.collector_per_base), of_collector = load(law.collector_per_collector);
  set_tangents(
      own, collector, reverse.amperes + into_base * of_base + into_collector * of_collector,
      Saturates ? reverse.siemens + collector_leak.siemens * of_base + per_vbc * of_collector : per_vbc * of_collector,
      emitter_leak.siemens * of_base + per_vbe * of_collector);
}

[[gnu::noinline]] inline void take_tangents(const GummelPoonBatch& law, PortBlock& emitter,
                                            PortBlock& collector) noexcept {
  const Mask own = is_set(law.owns);
  if (is_on(own, law.collector, load(collector.volts)) || is_on(own, law.collector_leakage, load(collector.volts))) {
    return take_gummel_poon_tangents<true>(law, emitter, collector);
  }
  take_gummel_poon_tangents<false>(law, emitter, collector);
}

}  // namespace
}  // namespace reedbar::circuit
