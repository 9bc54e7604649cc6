#pragma once

#include <algorithm>
#include <cmath>

#include "circuit/devices/port.hpp"
#include "circuit/model/network.hpp"

// Shichman and Hodges' JFET, with both gate junctions.
namespace reedbar::circuit {

/// Adds the gate-source port, then the gate-drain port. Not for the audio thread.
void connect_jfet(Network& network, const Jfet& transistor);

/// The channel carries β · (a² − b²) · (1 + λ·|Vds|), where a and b are how far the gate is above pinch-off at the
/// source and at the drain. That covers all regions and both directions. Any thread.
inline void jfet_law(const Port& port, Tangent& source, Tangent& drain) noexcept {
  const JfetModel& model = port.jfet;
  const double a = std::max(source.volts - model.threshold_volts, 0.0);
  const double b = std::max(drain.volts - model.threshold_volts, 0.0);
  const double channel_volts = source.volts - drain.volts;
  const double squares = a * a - b * b;
  const double beta = model.beta_amperes_per_volt2 * (1 + model.lambda_per_volt * std::abs(channel_volts));
  const double modulation = model.beta_amperes_per_volt2 * model.lambda_per_volt * std::abs(squares);
  const double per_vgs = 2 * a * beta + modulation;
  const double per_vgd = -2 * b * beta - modulation;

  source.junction = port.forward.at(source.volts);
  source.amperes = source.junction.amperes + beta * squares;
  source.siemens = source.junction.siemens + per_vgs;
  source.partner_siemens = per_vgd;
  drain.junction = port.forward.at(drain.volts);
  drain.amperes = drain.junction.amperes - beta * squares;
  drain.siemens = drain.junction.siemens - per_vgd;
  drain.partner_siemens = -per_vgs;
}

/// How far Newton's method may move a port in the step's direction. The law is flat below pinch-off, so a tangent
/// says nothing of the other side. Any thread.
inline double channel_reach(const JfetModel& model, double volts, double step) noexcept {
  constexpr double least_volts = 0.02;
  const double above = volts - model.threshold_volts;
  if (above < 0) return step < 0 ? unbounded : least_volts - above;
  return least_volts + (step < 0 ? 0.75 : 3) * above;
}

}  // namespace reedbar::circuit
