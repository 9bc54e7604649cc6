#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <vector>

#include "circuit/controls.hpp"
#include "circuit/model/equations.hpp"
#include "circuit/simulator.hpp"
#include "support/signal.hpp"

namespace reedbar::test {

/// The same mathematics as the solver's, stated plainly and in scalars: damped Newton on all the node equations at
/// once, with the library's exponential and no reduction, sleeping or low-rank updates. It knows diodes, bipolar
/// transistors and op-amps.
class PlainSolver {
 public:
  PlainSolver(const circuit::Circuit& circuit, double rate)
      : circuit_(circuit), network_(linear_part(circuit)), per_second_((1 + old_weight) * rate) {
    const circuit::Controls controls(circuit, network_, rate);
    for (std::size_t i = 0; i < network_.variables.size(); ++i) set_resistor(i, controls.siemens()[i]);
    unknowns_ = circuit::Simulator(circuit, {}).operating_point();
    unknowns_.resize(network_.unknown_count);
    for (const auto& part : network_.reactances) history_.push_back(read(part.terms));
  }

  /// Before the next step. The pots' sides count in order.
  void set_resistor(std::size_t index, double siemens) {
    auto& variable = network_.variables[index];
    extra_siemens_.resize(network_.variables.size());
    extra_siemens_[index] = siemens - variable.midway_siemens;
  }

  double step(double input_volts) {
    for (int iteration = 0; improve(input_volts) > 1e-9; ++iteration) {
      if (iteration == 5000) throw std::runtime_error("the plain solver has not converged");
    }
    for (std::size_t i = 0; i < history_.size(); ++i) {
      history_[i] = (1 + old_weight) * read(network_.reactances[i].terms) - old_weight * history_[i];
    }
    return unknowns_[network_.output];
  }

  /// The output, less its bias.
  Audio play(Audio audio) {
    const double bias_volts = unknowns_[network_.output];
    for (float& volts : audio) volts = static_cast<float>(step(volts) - bias_volts);
    return audio;
  }

 private:
  using Terms = circuit::Terms;
  static constexpr double old_weight = 0.9998;

  static circuit::Network linear_part(circuit::Circuit circuit) {
    circuit.diodes.clear();
    circuit.bipolars.clear();
    return circuit::Network(circuit);
  }

  double read(const Terms& terms) const { return circuit::read(terms, unknowns_); }

  /// A current along `path` that is `amperes` now, and grows by `siemens` for each volt of `voltage`.
  void add_current(const Terms& path, double amperes, const Terms& voltage, double siemens) {
    circuit::stamp(system_, path, voltage, siemens);
    circuit::add_to_column(right_, 0, path, siemens * read(voltage) - amperes);
  }

  /// Returns the junction's current and its slope.
  std::pair<double, double> junction(const Terms& voltage, double saturation_amperes, double unit_volts) {
    junctions_.push_back(voltage);
    circuit::stamp(system_, voltage, voltage, 1e-12);
    const double amperes = saturation_amperes * std::exp(read(voltage) / unit_volts);
    return {amperes - saturation_amperes, amperes / unit_volts};
  }

  void add_bipolar(const circuit::Bipolar& part) {
    const circuit::BipolarModel& model = part.model;
    const double sign = model.pnp ? -1 : 1, unit_volts = model.emission * model.thermal_volts;
    const Terms vbe = circuit::between(part.base, part.emitter, sign);
    const Terms vbc = circuit::between(part.base, part.collector, sign);
    const Terms through = circuit::between(part.collector, part.emitter, sign);
    const auto [forward, forward_slope] = junction(vbe, model.saturation_amperes, unit_volts);
    const auto [reverse, reverse_slope] = junction(vbc, model.saturation_amperes, unit_volts);
    const double per_volt = model.early_volts > 0 ? 1 / model.early_volts : 0, early = 1 - read(vbc) * per_volt;
    add_current(vbe, forward / model.forward_beta, vbe, forward_slope / model.forward_beta);
    add_current(vbc, reverse / model.reverse_beta, vbc, reverse_slope / model.reverse_beta);
    add_current(through, (forward - reverse) * early, vbe, forward_slope * early);
    add_current(through, 0, vbc, -reverse_slope * early - (forward - reverse) * per_volt);
  }

  void assemble(double input_volts) {
    system_ = circuit::system_matrix(network_, per_second_);
    right_ = circuit::Matrix(network_.unknown_count, 1);
    junctions_.clear();
    circuit::add_to_column(right_, 0, network_.supplies, 1);
    circuit::add_to_column(right_, 0, network_.input, input_volts);
    for (std::size_t i = 0; i < history_.size(); ++i) {
      const auto& part = network_.reactances[i];
      circuit::add_to_column(right_, 0, part.terms, per_second_ * part.farads_or_henries * history_[i]);
    }
    for (std::size_t i = 0; i < extra_siemens_.size(); ++i) {
      circuit::stamp(system_, network_.variables[i].terminals, network_.variables[i].terminals, extra_siemens_[i]);
    }
    for (const circuit::Diode& diode : circuit_.diodes) {
      const Terms across = circuit::between(diode.anode, diode.cathode);
      const auto [amperes, siemens] =
          junction(across, diode.model.saturation_amperes, diode.model.emission * diode.model.thermal_volts);
      add_current(across, amperes, across, siemens);
    }
    for (const circuit::Bipolar& part : circuit_.bipolars) add_bipolar(part);
    for (const auto& op_amp : network_.op_amps) {
      const double demand = read(op_amp.demand);
      const double held = std::clamp(demand, op_amp.model.low_rail_volts, op_amp.model.high_rail_volts);
      if (held != demand) add_current({{op_amp.branch, 1}}, demand - held, op_amp.demand, 1);
    }
  }

  /// One Newton step, cut short so that no junction rises by over 50 mV once it is forward-biased, and no op-amp
  /// crosses from rail to rail. Returns the whole step's length in volts.
  double improve(double input_volts) {
    assemble(input_volts);
    const circuit::Matrix next = circuit::solve(system_, right_).value_or(right_);
    const auto change = [&](const Terms& terms) {
      double sum = -read(terms);
      for (const circuit::Term& term : terms) sum += term.weight * next(term.unknown, 0);
      return sum;
    };
    double share = 1, length = 0;
    for (const Terms& voltage : junctions_) {
      if (change(voltage) > 0) share = std::min(share, (0.05 + std::max(0.0, -read(voltage))) / change(voltage));
    }
    for (const auto& op_amp : network_.op_amps) {
      const double demand = read(op_amp.demand), to_zero = -demand / change(op_amp.demand);
      if (std::abs(demand) > op_amp.model.high_rail_volts && to_zero > 0) share = std::min(share, to_zero);
    }
    for (int i = 0; i < network_.unknown_count; ++i) {
      length = std::max(length, std::abs(next(i, 0) - unknowns_[i]));
      unknowns_[i] += share * (next(i, 0) - unknowns_[i]);
    }
    return length;
  }

  circuit::Circuit circuit_;
  circuit::Network network_;
  double per_second_;
  std::vector<double> unknowns_, history_, extra_siemens_;
  std::vector<Terms> junctions_;
  circuit::Matrix system_, right_;
};

}  // namespace reedbar::test
