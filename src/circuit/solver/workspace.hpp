#pragma once

#include <vector>

#include "circuit/devices/op_amp.hpp"
#include "circuit/model/model.hpp"
#include "circuit/solver/group.hpp"
#include "dsp/isa.hpp"

namespace reedbar::circuit {

// Far past any circuit that works, valve amplifiers included.
inline constexpr double runaway_output_volts = 1e4;
inline constexpr double runaway_state = 1e9;

/// A glide needs two more matrices, which are left empty without.
enum class Glides { no, yes };

/// All that a Runner and its kernels work on. Only the constructor allocates.
struct Workspace {
  Workspace(Model compiled, Glides glides);
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  const Model model;

  // The model with the variable resistors folded in, at the start and the end of the present glide.
  Matrix glide_from, glide_to;
  int glide_frames = 0;  // 0 while nothing moves.
  int glided_frames = 0;

  // The same for this frame, with the op-amps that are at a rail folded in too, and its change in each frame.
  Matrix matrix, slope;

  std::vector<Region> regions;
  std::vector<char> awake;  // For each port.
  std::vector<Group> groups;

  // While every row stays within its bounds, no port wakes, no op-amp changes its region and nothing has overflowed.
  AlignedDoubles lowest, highest;

  AlignedDoubles rows, next_rows;  // The last step's results, and room for the next one's.
  std::vector<double> inputs;
  double output_offset_volts = 0;
  int steps_per_frame = 1;
  int steps_into_frame = 0;
};

/// Puts the ports that are awake into their groups, and sets their bounds. Audio thread.
void regroup(Workspace& work) noexcept;

/// Copies each group's K from `matrix`. Audio thread.
void gather_group_ohms(Workspace& work) noexcept;

// The kernels, all for the audio thread.

/// Makes `glide_to` from the model, with those conductances and that share of the supplies.
template <dsp::Isa>
void fold_resistors(Workspace& work, const double* siemens, double supply_share) noexcept;

/// Makes `matrix` and `slope` from the ends of the glide and the op-amps' regions, and sets the op-amps' bounds.
template <dsp::Isa>
void fold_op_amps(Workspace& work) noexcept;

/// Replaces input volts with output volts, less the offset. Returns how many steps were made before one failed.
template <dsp::Isa>
int run_steps(Workspace& work, float* volts, int steps) noexcept;

template <>
void fold_op_amps<dsp::Isa::baseline>(Workspace&) noexcept;
template <>
void fold_op_amps<dsp::Isa::avx2>(Workspace&) noexcept;

}  // namespace reedbar::circuit
