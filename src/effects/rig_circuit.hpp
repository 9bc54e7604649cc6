#pragma once

#include <string_view>

#include "circuit/circuit.hpp"
#include "circuit/controls.hpp"
#include "circuit/model/model.hpp"

namespace reedbar::effects {

/// Reads one of the netlists compiled in from presets/rig, such as "overdrive.ped". Not for the audio thread.
circuit::Circuit rig_circuit(std::string_view file);

/// Drives column `loop` with `gain` times row `row`, and solves for the columns before it and a padded count of `rows`:
/// Sherman and Morrison's update. The loop's own column is left as the response to whatever else drives it. Audio
/// thread.
void close_loop(circuit::Matrix& matrix, int row, int loop, double gain, int rows) noexcept;

/// A netlist's discrete model with its knobs, for the rig's circuits that have kernels of their own.
struct TunedModel {
  /// The knobs move once a tick of `frame_rate`. Not for the audio thread.
  TunedModel(const circuit::Circuit& netlist, double frame_rate, int steps_per_frame);

  /// Makes `matrix` for the conductances that the knobs now give. Audio thread.
  void tune() noexcept;

  circuit::Network network;
  circuit::Controls knobs;
  circuit::Model model;
  circuit::Matrix matrix;
};

}  // namespace reedbar::effects
