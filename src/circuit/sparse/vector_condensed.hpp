#pragma once

// Solves a step with a Condensed's matrices. For kernel files only: see dsp/isa.hpp.
#include <algorithm>
#include <array>

#include "circuit/sparse/vector_blocks.hpp"
#include "circuit/sparse/vector_matrices.hpp"
#include "circuit/sparse/vector_ohms.hpp"

namespace reedbar::circuit {
namespace {

/// As ByProgram, for a model with so many blocks.
template <int Blocks>
struct ByMatrices {
  static constexpr int blocks = Blocks, seats = Blocks * lanes;

  [[gnu::noinline]] static void keep_slopes(SparseWork& work, int index, Mask chosen) noexcept {
    PortBlock& block = work.batches.blocks[index];
    Lanes own, other, change;
    store(own, load(block.siemens) - load(block.kept_siemens));
    store(other, load(block.partner_siemens) - load(block.kept_partner_siemens));
    store(change, select(chosen, abs(load(own)) + abs(load(other)), Doubles(0.0)));
    keep_lanes(block, chosen);
    for (int lane = 0; lane < lanes; ++lane) {
      if (change[lane] != 0) update_ohms<Blocks>(work.condensed, index * lanes + lane, own[lane], other[lane]);
    }
  }

  [[gnu::noinline]] static void start_afresh(SparseWork& work) noexcept {
    Condensed& condensed = work.condensed;
    const double* from = condensed.to_ports.data() + condensed.linear_columns * seats;
    std::copy_n(from, seats * seats, condensed.ohms.begin());
    condensed.updates = 0;
    condensed.is_spoilt = false;
    for_each_block<Blocks>(work, [&](int i, PortBlock& block, PortBlock&) {
      block.kept_siemens = block.kept_partner_siemens = {};
      keep_slopes(work, i, all_lanes());
    });
    work.factored = true;
  }

  /// Only the ports that need it get new slopes.
  [[gnu::always_inline]] static void factor(SparseWork& work) noexcept {
    if (!work.factored || work.condensed.updates > most_updates) return start_afresh(work);
    for_each_block<Blocks>(work, [&](int i, PortBlock& block, PortBlock& partner) {
      if (const Mask stale = stale_lanes(block, partner); any(stale)) keep_slopes(work, i, stale);
    });
  }

  /// With no current in them the ports would be at `open` volts. What their lines draw there moves them to the
  /// solution.
  [[gnu::noinline]] static void solve_for_steps(SparseWork& work) noexcept {
    PortBlock* const all = work.batches.blocks.data();
    ColumnSum<Blocks> open(work.condensed.to_ports.data());
    open.add_linear_columns(work);
    std::array<Doubles, Blocks> to_open;
    for (int i = 0; i < Blocks; ++i) to_open[i] = open[i] - load(all[i].volts);
    double* const amperes = work.at(work.given.port_amperes);
    for (int i = 0; i < Blocks; ++i) {
      const Doubles on_line = along_kept_slopes(all[i], to_open[i], to_open[partner_of(i, Blocks)]);
      (load(all[i].amperes) + (load(all[i].past_amperes) + on_line)).store_aligned(amperes + i * row_padding);
    }
    ColumnSum<Blocks> answer(work.condensed.ohms.data());
    answer.add_port_columns(work, Blocks);
    for (int i = 0; i < Blocks; ++i) store(all[i].step, to_open[i] + answer[i]);
  }

  /// False if the matrices do not hold for this step.
  [[gnu::always_inline]] static bool complete(SparseWork& work) noexcept {
    double* const amperes = work.at(work.given.port_amperes);
    for_each_block<Blocks>(work, [&](int i, PortBlock& block, PortBlock&) {
      (load(block.solved_amperes) + load(block.past_amperes)).store_aligned(amperes + i * row_padding);
    });
    multiply_panels(work, Blocks);
    return !work.condensed.is_spoilt && work.misplaced_op_amp(results(work)) < 0;
  }

  /// The matrices know one region only, so complete() hands such a step over.
  static bool moves_an_op_amp(SparseWork& /*work*/) noexcept { return false; }
  static const Readings& results(const SparseWork& work) noexcept { return work.condensed.results; }
};

}  // namespace
}  // namespace reedbar::circuit
