// Newton's method for groups with formulas, Gummel-Poon transistors or makers' diodes. It has the same two tries as
// newton_kernel.cpp.
#include <algorithm>

#include "circuit/solver/formula_limiting.hpp"
#include "circuit/solver/limiting.hpp"
#include "circuit/solver/newton.hpp"
#include "dsp/simd.hpp"

namespace reedbar::circuit {
namespace {

bool starts_formula(const Group& group, int i) noexcept { return group.members[i].port->law == Port::Law::formula; }

void start_afresh(Group& group, const double* last_volts) noexcept {
  start_from(group, last_volts);
  std::fill_n(group.safe_steps.begin(), group.size, 0.0);
}

bool iterate_general(Group& group, const Values<0>& open_volts, Values<0>& step) noexcept {
  for (int i = 0; i < group.size;) {
    i += starts_formula(group, i) ? FormulaPorts(group, i).take_tangents()
                                  : take_any_tangents(group.members[i].port, &group.tangents[i]);
  }
  factor<0>(group);
  newton_step<0>(group, open_volts.data(), step.data());
  for (int i = 0; i < group.size; ++i) {
    if (!group.members[i].port->of_formula() && !converged(group, i, step[i])) return false;
  }
  for (int i = 0; i < group.size; ++i) {
    if (starts_formula(group, i) && !FormulaPorts(group, i).holds(step.data())) return false;
  }
  finish<0>(group, step);
  return true;
}

void take_limited_step(Group& group, Values<0>& step) noexcept {
  for (int i = 0; i < group.size; ++i) {
    if (starts_formula(group, i)) FormulaPorts(group, i).bend(group, step.data());
  }
  for (int i = 0; i < group.size; ++i) {
    double& volts = group.tangents[i].volts;
    volts = group.members[i].port->of_formula() ? volts + step[i] : limited_volts(group, i, step[i]);
  }
}

}  // namespace

template <>
bool solve_general_quickly<dsp::compiled_isa>(Group& group, const double* all_open_volts,
                                              const double* last_volts) noexcept {
  Values<0> open_volts, step;
  gather<0>(group, all_open_volts, open_volts);
  if (group.warm) {
    newton_step<0>(group, open_volts.data(), step.data());
    take_limited_step(group, step);
  } else {
    start_afresh(group, last_volts);
    group.warm = true;
  }
  for (int iteration = 0; iteration < max_quick_iterations; ++iteration) {
    if (iterate_general(group, open_volts, step)) return true;
    take_limited_step(group, step);
  }
  return false;
}

template <>
bool solve_general_carefully<dsp::compiled_isa>(Group& group, const double* all_open_volts,
                                                const double* last_volts) noexcept {
  Values<0> open_volts, step;
  gather<0>(group, all_open_volts, open_volts);
  start_afresh(group, last_volts);
  for (int iteration = 0; iteration < max_careful_iterations; ++iteration) {
    if (iterate_general(group, open_volts, step)) return true;
    if (determinant_is_negative(group)) scale(step.data(), step.data(), -1, padded(group.size));
    double share = 1;
    for (int i = 0; i < group.size; ++i) {
      if (!group.members[i].port->of_formula()) share = std::min(share, trusted_share(group, i, step[i]));
    }
    for (int i = 0; i < group.size; ++i) {
      if (starts_formula(group, i)) share = FormulaPorts(group, i).trusted_share(step.data(), share);
    }
    for (int i = 0; i < group.size; ++i) group.tangents[i].volts += share * step[i];
  }
  return false;
}

}  // namespace reedbar::circuit
