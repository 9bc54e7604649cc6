#pragma once

// What the batches' laws are made of. For kernel files only: see dsp/isa.hpp.
#include "circuit/sparse/vector_math.hpp"

namespace reedbar::circuit {
namespace {

struct Conductions {
  Doubles amperes, siemens;
};

[[gnu::always_inline]] inline Conductions conduct(const JunctionLanes& junction, Doubles volts) noexcept {
  const Doubles per_volt = load(junction.per_volt);
  const Doubles exponent = volts * per_volt + load(junction.log_saturation_amperes);
  const Doubles amperes = vector_exp<false>(at_most(at_least(exponent, -100), Junction::top_log_amperes));
  return {amperes * at_least(exponent + (1 - Junction::top_log_amperes), 1), amperes * per_volt};
}

[[gnu::always_inline]] inline bool is_on(Mask own, const JunctionLanes& junction, Doubles volts) noexcept {
  return any(own & (volts > load(junction.off_below_volts)));
}

/// Takes no time while all of the batch's `own` are off.
[[gnu::always_inline]] inline Conductions conduct(Mask own, const JunctionLanes& junction, Doubles volts) noexcept {
  return is_on(own, junction, volts) ? conduct(junction, volts) : Conductions{Doubles(0.0), Doubles(0.0)};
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

}  // namespace
}  // namespace reedbar::circuit
