#pragma once

// The errors that a batch of formulas may make. For kernel files only: see dsp/isa.hpp.
#include "circuit/solver/formula_limiting.hpp"
#include "circuit/sparse/vector_math.hpp"

namespace reedbar::circuit {
namespace {

/// Of a formula's tolerance, what each slope that is kept from an earlier step may use.
inline constexpr double kept_slope_share_of_tolerance = 0.25;

/// Of a formula's last move, the least step for which its kept slopes must do.
inline constexpr double least_step_per_move = 1e-3;

[[gnu::always_inline]] inline Doubles tolerance_of(const FormulaBatch& batch, Doubles value, double share) noexcept {
  return load(batch.tolerance) + share * abs(value);
}

/// A tangent that gives that change is a fair guide while it is out by no more than this.
[[gnu::always_inline]] inline Doubles fair_error_of(const FormulaBatch& batch, Doubles value, Doubles change) noexcept {
  return FormulaPorts::smooth_share * abs(change) + tolerance_of(batch, value, FormulaPorts::rough_share);
}

/// For a block's `allowed_amperes`.
[[gnu::always_inline]] inline Doubles allowance_of(const FormulaBatch& batch, const PortBlock& block,
                                                   Doubles value) noexcept {
  return kept_slope_share_of_tolerance * tolerance_of(batch, value, FormulaPorts::converged_share) +
         kept_slope_error_volts * load(block.network_siemens);
}

}  // namespace
}  // namespace reedbar::circuit
