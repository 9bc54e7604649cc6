#pragma once

#include <array>
#include <cstdint>

#include "circuit/circuit.hpp"
#include "circuit/devices/port.hpp"
#include "circuit/solver/group.hpp"
#include "dsp/isa.hpp"

namespace reedbar::piano {

/// The preamp's discrete model, laid out to run twice over in the two lanes of a vector: once with the signal, and once
/// as its shadow, with none. The LDR shifts the bias of both alike, by volts, so their difference is free of that pump.
struct Twin {
  static constexpr int signal_lane = 0, shadow_lane = 1;
  struct alignas(16) Lanes : std::array<double, 2> {};

  // The size of the circuit, and so the model's rows and columns. Each starts with the states.
  static constexpr int state_count = 5;
  static constexpr int port_count = 4;  // The first transistor's emitter and collector junctions, then the second's.
  static constexpr int output_row = state_count, port_row = output_row + 1, ldr_row = port_row + port_count;
  static constexpr int input_column = state_count, supply_column = input_column + 1, port_column = supply_column + 1;
  static constexpr int ldr_column = port_column + port_count;

  struct State {
    std::array<Lanes, state_count> capacitors;
    std::array<Lanes, port_count> port_volts;
    std::array<Lanes, 2> emitter_change_volts;  // In the last step.
    std::array<bool, 2> overdriven;             // Whether the lane's last step needed all four junctions.
    double output_volts;
    int failed_steps;
  };

  /// Compiles the netlist, which must have that size, for `steps` steps in each frame. Not for the audio thread.
  Twin(const circuit::Circuit& netlist, double sample_rate, int steps, dsp::Isa isa);

  std::array<std::array<Lanes, ldr_column + 1>, ldr_row + 1> matrix{};  // By rows, the same in both lanes.
  std::array<circuit::Port, port_count> ports;
  double midway_ldr_siemens;
  double treble_lift;
  int steps_per_frame;

  State resting{}, state{};
  std::array<circuit::Group, 2> groups{circuit::Group(port_count), circuit::Group(port_count)};
  std::uint32_t faults = 0;
};

/// Replaces each step's input volts with the signal lane's output less the shadow's. `ldr_siemens` has a value for each
/// frame. Audio thread.
template <dsp::Isa>
void run_twin(Twin& twin, float* volts, const float* ldr_siemens, int frames) noexcept;

}  // namespace reedbar::piano
