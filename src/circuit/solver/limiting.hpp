#pragma once

// How far Newton's method may move a port, and when it may stop. For kernel files only: see dsp/isa.hpp.
#include <algorithm>
#include <cmath>

#include "circuit/devices/laws.hpp"
#include "circuit/solver/group.hpp"

namespace reedbar::circuit {
namespace {

/// A careful step moves a conducting junction by at most this many nVt.
inline constexpr double careful_step_in_units = 1.5;

[[gnu::always_inline]] inline bool quiet(const Port& port, double volts, double step) noexcept {
  return std::max(volts, volts + step) < port.quiet_to_volts && std::min(volts, volts + step) > port.quiet_from_volts;
}

[[gnu::always_inline]] inline bool converged(const Group& group, int i, double step) noexcept {
  const Port& port = *group.members[i].port;
  const double length = std::abs(step);
  return length < port.tolerance_volts ||
         (length < port.quiet_tolerance_volts && quiet(port, group.tangents[i].volts, step));
}

/// The resistance of the linear network as the port sees it.
[[gnu::always_inline]] inline double source_ohms(const Group& group, int i) noexcept {
  return ohms_for_limiting(group.ohms[i * padded(group.size) + i]);
}

/// Junction limiting. Newton's step says where the junction's tangent meets the network. Taking the network as a source
/// behind `ohms`, this finds where the true exponential meets it. So it follows the step's voltage while the junction
/// is off and its current while it conducts, and for a lone junction it is the solution.
inline double limit_junction(const Port& port, const Tangent& tangent, double step, double ohms) noexcept {
  const double amperes = tangent.junction.amperes + tangent.junction.siemens * step;
  const double source_volts = tangent.volts + step + ohms * amperes;
  if (port.law == Port::Law::back_to_back && source_volts < 0) return -port.reverse.volts_behind(-source_volts, ohms);
  return port.forward.volts_behind(source_volts, ohms);
}

/// Where a port goes when each is limited by itself. That is quick, but it bends the step, and can lead in circles.
[[gnu::always_inline]] inline double limited_volts(const Port& port, const Tangent& tangent, double step,
                                                   bool second_of_pair, double volts_per_ampere) noexcept {
  if (std::abs(step) * port.forward.per_volt < free_step_in_units) return tangent.volts + step;
  if (port.law == Port::Law::triode) {
    return second_of_pair ? limit_plate(tangent.volts, tangent.volts + step) : tangent.volts + step;
  }
  if (port.law == Port::Law::jfet) {
    step = std::copysign(std::min(std::abs(step), channel_reach(port.jfet, tangent.volts, step)), step);
  }
  if (quiet(port, tangent.volts, step)) return tangent.volts + step;
  return limit_junction(port, tangent, step, ohms_for_limiting(volts_per_ampere));
}

[[gnu::always_inline]] inline double limited_volts(const Group& group, int i, double step) noexcept {
  return limited_volts(*group.members[i].port, group.tangents[i], step, group.members[i].partner < i,
                       group.ohms[i * padded(group.size) + i]);
}

/// How far a junction can go in the step's direction before its tangent is no guide.
inline double junction_reach(const Junction& junction, double volts, double step, double ohms) noexcept {
  // Below this, it conducts a hundred times less than the network.
  const double off_volts =
      (dsp::fast_log(0.01 * junction.unit_volts / ohms) - junction.log_saturation_amperes) * junction.unit_volts;
  if (volts < off_volts && step < 0) return unbounded;
  const double straight_volts = std::max({off_volts - volts, volts - junction.top_volts(), 0.0});
  return straight_volts + careful_step_in_units * junction.unit_volts;
}

/// The share of its step over which a port's tangent can be trusted.
inline double trusted_share(const Group& group, int i, double step) noexcept {
  const Port& port = *group.members[i].port;
  const double volts = group.tangents[i].volts, ohms = source_ohms(group, i);
  double reach =
      port.law == Port::Law::triode ? electrode_reach(volts) : junction_reach(port.forward, volts, step, ohms);
  if (port.law == Port::Law::back_to_back) reach = std::min(reach, junction_reach(port.reverse, -volts, -step, ohms));
  if (port.law == Port::Law::jfet) reach = std::min(reach, channel_reach(port.jfet, volts, step));
  return std::abs(step) > reach ? reach / std::abs(step) : 1;
}

}  // namespace
}  // namespace reedbar::circuit
