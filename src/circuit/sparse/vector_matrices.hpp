#pragma once

// Makes a Condensed's matrices, and multiplies by them. For kernel files only: see dsp/isa.hpp.
#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

#include "circuit/sparse/vector_program.hpp"

namespace reedbar::circuit {
namespace {

/// Takes the matrices from the program's answers to a unit of each source, with every device off.
[[gnu::noinline]] inline void condense(SparseWork& work, Condensed& condensed) noexcept {
  Program& program = work.program;
  std::fill(work.at(work.given.port_siemens), work.at(work.given.op_amp_gains), 0.0);
  run_factoring(program.for_settings, program.values.data());
  run_factoring(program.for_slopes, program.values.data());
  const std::size_t columns = condensed.columns, seats = columns - condensed.linear_columns;
  const std::size_t height = static_cast<std::size_t>(condensed.panel_vectors) * lanes;
  const auto take_column = [&](std::size_t column, int place) {
    answer_a_unit(work, place, program.sums.size());
    double* to_ports = &condensed.to_ports[column * seats];
    for (const PortBlock& block : work.batches.blocks) {
      solved_volts(program, block).store_aligned(std::exchange(to_ports, to_ports + lanes));
    }
    std::size_t row = 0;
    const auto put = [&](int place) {
      condensed.to_results[(row / height * columns + column) * height + row % height] = program.values[place];
      ++row;
    };
    const Readings& from = work.results;
    for (int i = 0; i < from.next_states.count; ++i) put(from.next_states[i]);
    for (const auto* list : {&from.outputs, &from.demands, &from.watched}) std::ranges::for_each(*list, put);
  };
  const SparseModel::Given& given = work.given;
  for (int place = given.supplies; place < given.states.end(); ++place) take_column(place - given.supplies, place);
  for (const auto [block, lane] : work.batches.seats) {
    take_column(condensed.linear_columns + block * lanes + lane, given.port_amperes[row_padding * block + lane]);
  }
  condensed.is_current = true;
  work.factored = work.warm = false;
}

/// A sum of weighted columns, so many vectors tall. A short one adds them up in two parts, to wait less.
template <int Height>
class ColumnSum {
 public:
  [[gnu::always_inline]] explicit ColumnSum(const double* columns) noexcept : next_(columns) {
#pragma GCC unroll 10
    for (int i = 0; i < Height; ++i) parts_[0][i] = parts_[part_count - 1][i] = Doubles(0.0);
  }

  /// Adds the next columns, one for each of `Count` weights.
  template <int Count>
  [[gnu::always_inline]] void add(const double* weights) noexcept {
#pragma GCC unroll 4
    for (int column = 0; column < Count; ++column, next_ += Height * lanes) {
      const Doubles weight(weights[column]);
#pragma GCC unroll 10
      for (int i = 0; i < Height; ++i) parts_[column % part_count][i] += load(next_ + i * lanes) * weight;
    }
  }

  // The two parts of one of a Condensed's matrices.
  [[gnu::always_inline]] void add_linear_columns(SparseWork& work) noexcept {
    const double* weights = work.program.values.data() + work.given.supplies;
    for (const double* end = weights + work.condensed.linear_columns; weights < end; weights += row_padding) {
      add<row_padding>(weights);
    }
  }
  [[gnu::always_inline]] void add_port_columns(SparseWork& work, int blocks) noexcept {
    const double* const weights = work.at(work.given.port_amperes);
    for (int block = 0; block < blocks; ++block) add<lanes>(weights + block * row_padding);
  }

  [[gnu::always_inline]] Doubles operator[](int i) const noexcept {
    return part_count == 1 ? parts_[0][i] : parts_[0][i] + parts_[part_count - 1][i];
  }

 private:
  static constexpr int part_count = Height <= 5 ? 2 : 1;
  std::array<std::array<Doubles, Height>, part_count> parts_;
  const double* next_;
};

template <int Height>
[[gnu::noinline]] void multiply_panel(SparseWork& work, int blocks, int panel) noexcept {
  const Condensed& condensed = work.condensed;
  ColumnSum<Height> sum(condensed.to_results.data() + panel * condensed.columns * Height * lanes);
  sum.add_linear_columns(work);
  sum.add_port_columns(work, blocks);
  double* const to = work.at(condensed.results.next_states) + panel * Height * lanes;
#pragma GCC unroll 10
  for (int i = 0; i < Height; ++i) sum[i].store_aligned(to + i * lanes);
}

/// Works out the Condensed's results.
[[gnu::always_inline]] inline void multiply_panels(SparseWork& work, int blocks) noexcept {
  static constexpr auto by_height = []<int... Less>(std::integer_sequence<int, Less...>) {
    return std::array{&multiply_panel<Less + 1>...};
  }
  (std::make_integer_sequence<int, Condensed::most_panel_vectors>());
  const Condensed& condensed = work.condensed;
  for (int panel = 0; panel < condensed.panels; ++panel) by_height[condensed.panel_vectors - 1](work, blocks, panel);
}

}  // namespace
}  // namespace reedbar::circuit
