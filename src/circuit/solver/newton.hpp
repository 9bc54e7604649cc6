#pragma once

#include "circuit/solver/group.hpp"
#include "dsp/isa.hpp"

namespace reedbar::circuit {

// The bounds on one solution's work.
inline constexpr int max_quick_iterations = 12;
inline constexpr int max_careful_iterations = 120;

/// Finds the currents of a group's ports, and leaves them in its `amperes`; false if it has not converged.
/// `open_volts` holds the voltage that each of the model's ports would have with this group's currents at zero.
/// A group that is not warm starts from `last_volts`, which is indexed likewise. Audio thread.
template <dsp::Isa>
bool solve_group(Group& group, const double* open_volts, const double* last_volts) noexcept;

template <>
bool solve_group<dsp::Isa::baseline>(Group&, const double*, const double*) noexcept;
template <>
bool solve_group<dsp::Isa::avx2>(Group&, const double*, const double*) noexcept;

/// What solve_group() does for a group with any but the simple laws: the quick try, or the careful one.
template <dsp::Isa>
bool solve_general_quickly(Group& group, const double* open_volts, const double* last_volts) noexcept;
template <dsp::Isa>
bool solve_general_carefully(Group& group, const double* open_volts, const double* last_volts) noexcept;

template <>
bool solve_general_quickly<dsp::Isa::baseline>(Group&, const double*, const double*) noexcept;
template <>
bool solve_general_quickly<dsp::Isa::avx2>(Group&, const double*, const double*) noexcept;
template <>
bool solve_general_carefully<dsp::Isa::baseline>(Group&, const double*, const double*) noexcept;
template <>
bool solve_general_carefully<dsp::Isa::avx2>(Group&, const double*, const double*) noexcept;

}  // namespace reedbar::circuit
