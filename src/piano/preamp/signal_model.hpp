#pragma once

#include <array>
#include <cstdint>

#include "circuit/circuit.hpp"
#include "circuit/devices/port.hpp"
#include "circuit/model/matrix.hpp"
#include "circuit/solver/group.hpp"
#include "dsp/isa.hpp"

namespace reedbar::piano {

/// The preamp's discrete model less its shadow: every value is measured from what the same circuit, with the same LDR
/// and no signal, would have. So the tremolo's pump is not in the output at all.
///
/// The shadow is taken to sit at the operating point for the LDR's present value. Left to find its own way there, it
/// would have to move C_E1 by 6 V through the transistors, and they would be cut off for most of each tremolo cycle.
struct SignalModel {
  // The size of the circuit, and so the rows and columns of its circuit::Model. Each starts with the states.
  static constexpr int state_count = 5;
  static constexpr int port_count = 4;  // The first transistor's emitter and collector junctions, then the second's.
  static constexpr int output_row = state_count, port_row = output_row + 1, ldr_row = port_row + port_count;
  static constexpr int row_count = circuit::padded(ldr_row + 1);
  static constexpr int input_column = state_count, port_column = input_column + 1;
  static constexpr int ldr_column = port_column + port_count;

  struct alignas(32) Column : std::array<double, row_count> {};

  /// The operating point with the LDR midway. Its direct current reaches no junction, so with any other LDR the
  /// currents are the same and the voltages follow by Ohm's law.
  struct Shadow {
    std::array<double, port_count> volts, amperes;
    std::array<double, port_count> volts_per_ldr_ampere;
    double ldr_volts;
    double ldr_source_ohms;
  };

  /// The volts that the two emitter junctions are expected to have in the next step.
  struct Guess {
    double first, second;
  };

  struct State {
    Column rows;  // The last step's.
    Guess guess;
    bool saturated;  // Whether a collector junction conducted in the last step.
    int failed_steps;
  };

  /// Compiles the netlist, which must have that size, for `steps` steps in each frame. Not for the audio thread.
  SignalModel(const circuit::Circuit& netlist, double sample_rate, int steps, dsp::Isa isa);

  std::array<Column, ldr_column + 1> midway{};  // With the LDR at `midway_ldr_siemens`.
  std::array<Column, ldr_column> matrix{};      // With this frame's LDR.
  std::array<circuit::Port, port_count> ports;
  Shadow shadow{};
  double midway_ldr_siemens;
  double treble_lift;
  int steps_per_frame;

  State state{};
  Column next_rows{};
  circuit::Group group{port_count};
  std::uint32_t faults = 0;
};

/// Replaces each step's input volts with its output volts. `ldr_siemens` has a value for each frame. Audio thread.
template <dsp::Isa>
void run_signal_model(SignalModel& model, float* volts, const float* ldr_siemens, int frames) noexcept;

}  // namespace reedbar::piano
