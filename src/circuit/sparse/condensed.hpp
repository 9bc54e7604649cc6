#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "circuit/sparse/sparse_model.hpp"

namespace reedbar::circuit {

/// A sparse model's linear network as dense matrices. For a pedal's few dozen states, whole vectors and no waiting
/// make these the cheaper, though they take more arithmetic. They hold only while no knob moves and no op-amp is on a
/// rail. Each column is whole vectors, of the instruction set's width.
struct Condensed {
  static constexpr int most_blocks = 10, most_panel_vectors = 10;

  bool exists() const noexcept { return columns > 0; }

  // The columns are for the supplies, the inputs and the states, and then for the current in each lane of each block.
  int linear_columns = 0, columns = 0;  // The first is a multiple of `row_padding`.
  AlignedDoubles to_ports;              // The rows are the blocks' voltages.
  AlignedDoubles to_results;            // The rows are `results`, a panel of them at a time.
  int panels = 0, panel_vectors = 0;
  Readings results;

  /// How every port's voltage answers an ampere in each lane of each block, with the kept slopes in the network.
  AlignedDoubles ohms;
  int updates = 0;  // Since `ohms` was made afresh.

  std::uint64_t steps = 0;  // That have been made with it.
  bool is_current = false;  // Whether the matrices are for the present resistors.
  bool is_spoilt = false;   // Whether an update has lost too many digits of `ohms`.
};

/// Makes room for one, and for its results among the program's values. Gives nothing if the model is too large.
/// Not for the audio thread.
std::optional<Condensed> room_to_condense(SparseModel& model, int lanes);

}  // namespace reedbar::circuit
