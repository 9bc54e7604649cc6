#include <algorithm>
#include <array>

#include "circuit/solver/iteration.hpp"
#include "circuit/solver/limiting.hpp"
#include "circuit/solver/newton.hpp"
#include "dsp/simd.hpp"

namespace reedbar::circuit {
namespace {

/// Takes the tangents where the ports now are, and finds the next step; true if that is the last.
template <int Size>
[[gnu::always_inline]] inline bool iterate(Group& group, const Values<Size>& open_volts, Values<Size>& step) noexcept {
  const int size = size_of<Size>(group);
  if constexpr (Size == 1) {
    diode_law(*group.members[0].port, group.tangents[0]);
  } else {
    for (int i = 0; i < size;) i += take_tangents(group.members[i].port, &group.tangents[i]);
  }
  factor<Size>(group);
  newton_step<Size>(group, open_volts.data(), step.data());
  for (int i = 0; i < size; ++i) {
    if (!converged(group, i, step[i])) return false;
  }
  finish<Size>(group, step);
  return true;
}

/// Newton's method with each port limited by itself, which nearly always ends in one to three iterations.
template <int Size>
[[gnu::noinline]] bool solve_quickly(Group& group, const double* all_open_volts, const double* last_volts) noexcept {
  const int size = size_of<Size>(group);
  Values<Size> open_volts, step;
  gather<Size>(group, all_open_volts, open_volts);
  // A warm group takes its first step on the last sample's tangents, which extrapolates its solution for free.
  if (group.warm) {
    newton_step<Size>(group, open_volts.data(), step.data());
  } else {
    start_from(group, last_volts);
    std::fill_n(step.begin(), size, 0.0);
    group.warm = true;
  }
  for (int iteration = 0; iteration < max_quick_iterations; ++iteration) {
    for (int i = 0; i < size; ++i) group.tangents[i].volts = limited_volts(group, i, step[i]);
    if (iterate<Size>(group, open_volts, step)) return true;
  }
  return false;
}

/// Starts again from the last solution, and shortens each step as a whole. That follows the path along which the
/// solution would move if the circuit went slowly from the last sample to this one.
///
/// Where positive feedback makes a circuit snap over, that path folds back, and the Jacobian's determinant is negative.
/// Reversing the steps there leads across to the other side (Branin, 1972).
[[gnu::noinline]] bool solve_carefully(Group& group, const double* all_open_volts, const double* last_volts) noexcept {
  Values<0> open_volts, step;
  gather<0>(group, all_open_volts, open_volts);
  start_from(group, last_volts);
  for (int iteration = 0; iteration < max_careful_iterations; ++iteration) {
    if (iterate<0>(group, open_volts, step)) return true;
    const double direction = determinant_is_negative(group) ? -1 : 1;
    double share = 1;
    for (int i = 0; i < group.size; ++i) share = std::min(share, trusted_share(group, i, direction * step[i]));
    for (int i = 0; i < group.size; ++i) group.tangents[i].volts += direction * share * step[i];
  }
  return false;
}

}  // namespace

template <>
bool solve_group<dsp::compiled_isa>(Group& group, const double* open_volts, const double* last_volts) noexcept {
  static constexpr std::array solvers{
      solve_quickly<0>, solve_quickly<1>, solve_quickly<2>, solve_quickly<3>,
      solve_quickly<4>, solve_quickly<5>, solve_quickly<6>, solve_general_quickly<dsp::compiled_isa>};
  static_assert(solvers.size() == Group::general_solver + 1);
  if (solvers[group.solver](group, open_volts, last_volts)) return true;
  group.warm = false;
  // While a port sleeps there may be no solution at all, so the caller wakes them first.
  if (group.size < std::ssize(group.members)) return false;
  return group.solver == Group::general_solver
             ? solve_general_carefully<dsp::compiled_isa>(group, open_volts, last_volts)
             : solve_carefully(group, open_volts, last_volts);
}

}  // namespace reedbar::circuit
