#pragma once

#include <array>

#include "effects/tube/triode_stage.hpp"

namespace reedbar::effects::tube {

/// One value for each of four stages.
struct alignas(32) Lanes : std::array<double, 4> {};

struct PortLanes {
  Lanes grid, plate;
};

/// Four TriodeStages side by side, laid out for the kernel. Each tube waits on its own last sample, so four in the
/// lanes of a vector take hardly longer than one. Audio thread.
///
/// To shorten that wait, all that the last volts add to the next incident waves, through the tube's capacitances and
/// through the two capacitors, is one matrix. The plate's wave is measured from the one that its table was solved for.
struct TriodeLanes {
  struct State {
    /// Takes one lane from `other`.
    void copy_lane(int to, const State& other, int from) noexcept;

    Lanes coupling_wave, cathode_wave;
    PortLanes volts;     // The last sample's.
    PortLanes incident;  // The next sample's, but for what its input, rail and feedback add.
  };

  /// Puts a stage in a lane, at its operating point. The stage must outlive its place here.
  void seat(int lane, const TriodeStage& stage) noexcept;

  State state{};

  // What a volt of each adds to the incident waves.
  PortLanes from_input{}, from_rail{}, from_feedback{}, from_coupling{}, from_cathode{};
  PortLanes from_last_grid{}, from_last_plate{}, from_older_grid{}, from_older_plate{};

  // A capacitor's next wave: its own share, and what a volt of the input or across each port's resistance adds.
  Lanes leak_share{}, coupling_per_input{}, coupling_per_grid{};
  Lanes cathode_kept{}, cathode_per_grid{}, cathode_per_plate{};

  Lanes plate_siemens{}, resting_amperes{}, resting_plate_volts{}, per_gain{};

  Lanes resting_plate_wave{};
  JunctionTable::Parabola<Lanes> onset{}, span{};
  std::array<const JunctionTable::Cell*, 4> cells{};
};

}  // namespace reedbar::effects::tube
