#pragma once

#include <array>
#include <cstdint>

#include "circuit/circuit.hpp"
#include "circuit/devices/port.hpp"
#include "circuit/model/matrix.hpp"
#include "circuit/solver/group.hpp"
#include "dsp/isa.hpp"

// The preamp's discrete model in two forms, which share its capacitors' states. Every voltage and current is measured
// from the operating point. No direct current reaches the LDR, so that point is the same for any light.
namespace reedbar::piano {

inline constexpr int preamp_states = 6;
inline constexpr int preamp_rows = 12;

struct alignas(32) PreampColumn : std::array<double, preamp_rows> {};

/// One step of the whole circuit, for the general solver: rows and columns as in its circuit::Model.
struct FullModel {
  enum Junction { emitter1, collector1, emitter2, collector2, port_count };
  static constexpr int output_row = preamp_states, port_row = output_row + 1, ldr_row = port_row + port_count;
  static constexpr int input_column = preamp_states, port_column = input_column + 1;
  static constexpr int ldr_column = port_column + port_count;

  std::array<PreampColumn, ldr_column + 1> midway{};  // With the LDR at `midway_ldr_siemens`.
  std::array<circuit::Port, port_count> ports;
  std::array<double, port_count> rest_volts{}, rest_amperes{};
  double midway_ldr_siemens = 0;
};

/// A whole frame, of one step or two, while neither transistor clips. The emitter junctions are tangents inside the
/// matrix, so there is nothing to iterate. What the second one conducts beyond its tangent, the excess, is nearly all
/// of the distortion, and is solved beforehand as a curve.
///
/// A junction's drive is its voltage in units of Vt, as it would be with no excess.
struct CleanModel {
  // After the states. An open row is the next frame's, as far as the states give it.
  static constexpr int early_output = preamp_states, late_output = 7, first_drive = 8;
  static constexpr int open_early_ldr = 9, open_late_ldr = 10, open_drive = 11;
  enum Source { early_input, late_input, early_ldr_amperes, late_ldr_amperes, excess_amperes, source_count };
  using Weights = std::array<double, source_count>;

  /// Within these the second transistor is far from both cut-off and saturation, and the first is all but linear.
  static constexpr double widest_drive = 0.6, widest_first_drive = 0.1;

  CleanModel() = default;
  CleanModel(const FullModel& full, int steps_per_frame);

  std::array<PreampColumn, preamp_states + source_count> matrix{};
  std::array<PreampColumn, preamp_states> opening{};  // Only the open rows, from this frame's states.
  Weights early_ldr{}, late_ldr{}, drive{};           // What this frame's sources add to the open rows.
  std::array<double, 4> excess{};                     // Over the drive's square, as a polynomial in the drive.
};

struct SignalModel {
  struct State {
    PreampColumn rows;       // The states, then the rest of the clean model's rows.
    PreampColumn full_rows;  // Of the last step that the general solver took.
    double last_volts;
    bool in_full;    // Whether the general solver took the last frame.
    bool saturated;  // Whether a collector junction conducted in the last step.
    int failed_steps;
  };

  /// Compiles the netlist, which must have the size above, for one or two steps a frame. Not for the audio thread.
  SignalModel(const circuit::Circuit& netlist, double sample_rate, int steps, dsp::Isa isa);

  FullModel full;
  CleanModel clean;
  double treble_lift;
  int steps_per_frame;

  State state{};
  circuit::Group group{FullModel::port_count};
  std::uint32_t faults = 0;
};

/// Replaces each step's input volts with its output volts. `ldr_siemens` has a value for each frame. Audio thread.
template <dsp::Isa>
void run_signal_model(SignalModel& model, float* volts, const float* ldr_siemens, int frames) noexcept;

}  // namespace reedbar::piano
