#include <algorithm>
#include <array>
#include <cmath>

#include "circuit/devices/laws.hpp"
#include "circuit/model/model.hpp"
#include "circuit/solver/jacobian.hpp"
#include "circuit/solver/newton.hpp"
#include "dsp/simd.hpp"

namespace reedbar::circuit {
namespace {

/// Up to this many nVt, a junction's tangent is a better guide than limiting.
constexpr double free_step_in_units = 0.25;

/// When positive feedback makes a circuit snap over, the old solution is gone, and Newton's method would circle the
/// fold where it was. From this iteration on, steps are reversed wherever the feedback wins, which leads across to the
/// new one (Branin, 1972).
constexpr int hopeful_iterations = 2;

/// From this iteration on, steps are shortened by turns, which breaks cycles.
constexpr int patient_iterations = 12;

[[gnu::always_inline]] inline bool quiet(const Port& port, double volts, double step) noexcept {
  return std::max(volts, volts + step) < port.quiet_to_volts && std::min(volts, volts + step) > port.quiet_from_volts;
}

[[gnu::always_inline]] inline bool converged(const Port& port, double volts, double step) noexcept {
  const double length = std::abs(step);
  return length < port.tolerance_volts || (length < port.quiet_tolerance_volts && quiet(port, volts, step));
}

/// Junction limiting. Newton's step says where the junction's tangent meets the network. Taking the network as a source
/// behind `ohms`, this finds where the true exponential meets it. So it follows the step's voltage while the junction
/// is off and its current while it conducts, and for a lone junction it is the solution.
[[gnu::always_inline]] inline double limit_junction(const Port& port, const Tangent& tangent, double step,
                                                    double ohms) noexcept {
  ohms = std::clamp(ohms, 1e-3, 1e9);
  const double source_volts =
      tangent.volts + step + ohms * (tangent.junction.amperes + tangent.junction.siemens * step);
  if (port.law == Port::Law::back_to_back && source_volts < 0) return -port.reverse.volts_behind(-source_volts, ohms);
  return port.forward.volts_behind(source_volts, ohms);
}

[[gnu::always_inline]] inline double next_volts(const Group& group, int i, double step) noexcept {
  const Port& port = *group.members[i].port;
  const Tangent& tangent = group.tangents[i];
  const double volts = tangent.volts + step;
  if (std::abs(step) * port.forward.per_volt < free_step_in_units) return volts;
  if (port.law == Port::Law::triode) return group.members[i].partner < i ? limit_plate(tangent.volts, volts) : volts;
  if (quiet(port, tangent.volts, step)) return volts;
  return limit_junction(port, tangent, step, std::abs(group.ohms[i * group.size + i]));
}

template <int Size>
[[gnu::always_inline]] inline void linearise(Group& group) noexcept {
  if constexpr (Size == 1) {
    diode_law(*group.members[0].port, group.tangents[0]);
  } else {
    for (int i = 0; i < size_of<Size>(group);) i += take_tangents(group.members[i].port, &group.tangents[i]);
  }
  factor<Size>(group, group.factors.data());
}

/// The currents on the tangents after the last step. They satisfy the linear network exactly.
template <int Size>
[[gnu::always_inline]] inline void finish(Group& group, const double* step) noexcept {
  for (int i = 0; i < size_of<Size>(group); ++i) {
    const Tangent& tangent = group.tangents[i];
    double amperes = tangent.amperes + tangent.siemens * step[i];
    if constexpr (Size != 1) amperes += tangent.partner_siemens * step[group.members[i].partner];
    group.amperes[i] = amperes;
  }
}

template <int Size>
[[gnu::noinline]] bool newton(Group& group, const double* all_open_volts, const double* last_volts) noexcept {
  constexpr int room = Size > 0 ? Size : max_group_ports;
  std::array<double, room> open_volts, step;
  const int size = size_of<Size>(group);
  for (int i = 0; i < size; ++i) open_volts[i] = all_open_volts[group.members[i].index];

  // A warm group takes its first step on the last sample's tangents, which extrapolates its solution for free.
  if (group.warm) {
    newton_step<Size>(group, open_volts.data(), step.data());
  } else {
    for (int i = 0; i < size; ++i) group.tangents[i].volts = last_volts[group.members[i].index];
    std::fill_n(step.begin(), size, 0.0);
    group.warm = true;
  }

  for (int iteration = 0; iteration < max_newton_iterations; ++iteration) {
    if (iteration < patient_iterations) [[likely]] {
      for (int i = 0; i < size; ++i) group.tangents[i].volts = next_volts(group, i, step[i]);
    } else {
      const double share = 1.0 / (1 + iteration % 3);
      for (int i = 0; i < size; ++i) {
        group.tangents[i].volts += share * (next_volts(group, i, step[i]) - group.tangents[i].volts);
      }
    }
    linearise<Size>(group);
    newton_step<Size>(group, open_volts.data(), step.data());
    int settled = 0;
    while (settled < size && converged(*group.members[settled].port, group.tangents[settled].volts, step[settled])) {
      ++settled;
    }
    if (settled == size) {
      finish<Size>(group, step.data());
      return true;
    }
    if (iteration >= hopeful_iterations && determinant_is_negative<Size>(group)) [[unlikely]] {
      for (int i = 0; i < size; ++i) step[i] = -step[i];
    }
  }
  group.warm = false;
  return false;
}

}  // namespace

template <>
bool solve_group<dsp::compiled_isa>(Group& group, const double* open_volts, const double* last_volts) noexcept {
  switch (group.size) {
    case 1: return newton<1>(group, open_volts, last_volts);
    case 2: return newton<2>(group, open_volts, last_volts);
    case 3: return newton<3>(group, open_volts, last_volts);
    case 4: return newton<4>(group, open_volts, last_volts);
    case 5: return newton<5>(group, open_volts, last_volts);
    case 6: return newton<6>(group, open_volts, last_volts);
    default: return newton<0>(group, open_volts, last_volts);
  }
}

}  // namespace reedbar::circuit
