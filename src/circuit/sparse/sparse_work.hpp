#pragma once

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "circuit/devices/op_amp.hpp"
#include "circuit/sparse/condensed.hpp"
#include "dsp/isa.hpp"

namespace reedbar::circuit {

/// All that the sparse kernel works on. Only the constructor allocates.
struct SparseWork : SparseModel {
  /// `dense` must outlive it.
  SparseWork(SparseModel compiled, const Model& dense)
      : SparseModel(std::move(compiled)),
        model(dense),
        regions(dense.op_amps.size()),
        demand_volts(dense.op_amps.size()),
        output_volts(results.outputs.size()),
        watched_volts(results.watched.size()),
        set_aside(given.states.end()),
        responses(batches.blocks.size()) {}

  double* at(Span span) noexcept { return program.values.data() + span.first; }

  void set_region(int op_amp, Region region) noexcept {
    const OpAmpModel& rails = model.op_amps[op_amp];
    regions[op_amp] = region;
    at(given.op_amp_gains)[op_amp] = region == Region::linear ? 1 : 0;
    at(given.rail_volts)[op_amp] = region == Region::linear ? 0
                                   : region == Region::high ? rails.high_rail_volts
                                                            : rails.low_rail_volts;
    factored = false;
  }

  /// The first op-amp whose demand has left its region, or −1.
  int misplaced_op_amp(const Readings& from) const noexcept {
    for (int i = 0; i < std::ssize(regions); ++i) {
      const double demand = program.values[from.demands[i]];
      const DemandRange range = demand_range(model.op_amps[i], regions[i]);
      if (!(demand >= range.lowest_volts && demand <= range.highest_volts)) return i;
    }
    return -1;
  }

  void copy(const std::vector<Place>& places, std::vector<double>& to) const noexcept {
    std::ranges::transform(places, to.begin(), [&](Place place) { return program.values[place]; });
  }

  bool op_amps_are_linear() const noexcept {
    return std::ranges::all_of(regions, [](Region region) { return region == Region::linear; });
  }

  void use_matrices(bool wanted) noexcept {
    if (std::exchange(by_matrices, wanted) != wanted) factored = warm = false;
  }

  const Model& model;
  Condensed condensed;
  std::vector<Region> regions;
  std::vector<double> demand_volts, output_volts, watched_volts;  // Of the last step.
  double output_offset_volts = 0;

  bool gliding = false;
  int steps_until_matrices = 0;
  bool by_matrices = false;  // Or else by the program.
  bool factored = false;     // Whether that one has the kept slopes, with the present resistors and regions.
  bool warm = false;         // Whether the blocks' tangents are the last step's.
  bool smooth = false;       // Whether the last step ended about where it was foreseen to.

  // Room for bending a step to meet a formula.
  std::vector<double> set_aside;
  std::vector<Lanes> responses;
  std::array<Tangent, Formula::max_inputs> tangents, trials;
};

/// How many devices go in a batch.
template <dsp::Isa>
int batch_lanes() noexcept;

/// Replaces input volts with output volts, less the offset. Returns how many steps were made before one that did not
/// converge quickly, which has changed no state. Audio thread.
template <dsp::Isa>
int run_sparse_steps(SparseWork& work, float* volts, int steps) noexcept;

}  // namespace reedbar::circuit
