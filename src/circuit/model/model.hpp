#pragma once

#include <optional>
#include <span>
#include <vector>

#include "circuit/model/matrix.hpp"
#include "circuit/model/network.hpp"

namespace reedbar::circuit {

/// The most ports that Newton's method takes at once.
inline constexpr int max_group_ports = 256;

// The trapezoidal rule weighs the new and the old derivative alike. That leaves a mode at half the sample rate undamped
// wherever a reactance meets no resistance, so the old one counts for a trace less: under 0.01 dB in the audio band.
inline constexpr double old_derivative_weight = 0.9998;

inline double derivative_per_second(double sample_rate) { return (1 + old_derivative_weight) * sample_rate; }

/// A reactance's next state is 1 + this times its voltage (or current), less this times its present state.
inline double history_weight(const Network::Reactance& part) {
  return old_derivative_weight - (1 + old_derivative_weight) * (1 - part.rate_share);
}

/// A run of rows or columns.
struct Span {
  int first = 0;
  int count = 0;

  int end() const noexcept { return first + count; }
  int operator[](int index) const noexcept { return first + index; }
};

/// A network reduced by the DK method (Yeh, Abel and Smith, 2010): one step of it is one matrix, from all that drives
/// the linear part to all that is read from it. The node equations are solved once, here, and never again.
struct Model {
  struct Columns {
    Span states;     // As the last step left them.
    Span inputs;     // The audio, then each insert's voltage.
    int supplies;    // Always driven with 1.
    Span ports;      // Each port's current.
    Span op_amps;    // A voltage added to each op-amp's demand.
    Span variables;  // The current that each variable resistor carries beyond its midway conductance's.
  };

  struct Rows {
    Span states;     // For the next step.
    Span outputs;    // The audio, then each insert's input; at DC, every node follows.
    Span ports;      // Each port's voltage.
    Span op_amps;    // Each op-amp's demand.
    Span watched;    // Each watched node's voltage. Nothing depends on these.
    Span variables;  // The voltage across each variable resistor. These start after padding.
  };

  Columns columns;
  Rows rows;
  Matrix matrix;
  std::vector<Port> ports;
  std::vector<std::vector<int>> groups;  // Of ports. No group's currents reach an earlier group's voltages in one step.
  std::vector<OpAmpModel> op_amps;
  std::vector<double> midway_siemens;  // For each variable resistor.
  std::vector<Node> watched_nodes;
};

/// Each gives nothing if the equations are singular. Not for the audio thread.
std::optional<Model> discrete_model(const Network& network, double sample_rate, std::span<const Node> watched = {});

/// Capacitors are open, inductors shorted and inserts pass their input on. The states that it gives are those on which
/// the discrete model rests, at any rate.
std::optional<Model> dc_model(const Network& network);

}  // namespace reedbar::circuit
