#pragma once

// What Newton's method does to every port, whatever its law. For kernel files only: see dsp/isa.hpp.
#include "circuit/sparse/sparse_work.hpp"
#include "circuit/sparse/vector_math.hpp"

namespace reedbar::circuit {
namespace {

/// Calls `visit(index, block, partner)`. `Blocks` is their number, or 0 if that is not known until it runs.
template <int Blocks, class Visit>
[[gnu::always_inline]] inline void for_each_block(SparseWork& work, Visit visit) noexcept {
  PortBlock* const blocks = work.batches.blocks.data();
  const int count = Blocks > 0 ? Blocks : static_cast<int>(work.batches.blocks.size());
  for (int i = 0; i < count; ++i) visit(i, blocks[i], blocks[partner_of(i, count)]);
}

/// The current that a block's kept slopes give for those voltages.
[[gnu::always_inline]] inline Doubles along_kept_slopes(const PortBlock& block, Doubles own, Doubles partner) noexcept {
  return load(block.kept_siemens) * own + load(block.kept_partner_siemens) * partner;
}

/// The lanes whose kept slopes will not do, if the coming step is much like the last.
[[gnu::always_inline]] inline Mask stale_lanes(const PortBlock& block, const PortBlock& partner) noexcept {
  const Doubles error = abs(load(block.siemens) - load(block.kept_siemens)) * load(block.reach) +
                        abs(load(block.partner_siemens) - load(block.kept_partner_siemens)) * load(partner.reach);
  return error > load(block.allowed_amperes);
}

/// Those lanes keep their present slopes.
[[gnu::always_inline]] inline void keep_lanes(PortBlock& block, Mask chosen) noexcept {
  const Doubles own = load(block.siemens), other = load(block.partner_siemens);
  store_where(chosen, block.kept_siemens, own);
  store_where(chosen, block.kept_partner_siemens, other);
  store_where(chosen & ~is_set(block.of_formula), block.allowed_amperes,
              (abs(own) + abs(other) + load(block.network_siemens)) * kept_slope_error_volts);
}

/// A shorter step has converged.
[[gnu::always_inline]] inline Doubles trusted_volts(const PortBlock& block) noexcept {
  const Doubles volts = load(block.volts);
  const Doubles quiet_volts = min(load(block.quiet_to_volts) - volts, volts - load(block.quiet_from_volts));
  return max(load(block.tolerance_volts), min(quiet_volts, load(block.quiet_tolerance_volts)));
}

}  // namespace
}  // namespace reedbar::circuit
