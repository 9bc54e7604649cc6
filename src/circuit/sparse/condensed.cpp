#include "circuit/sparse/condensed.hpp"

#include <cstddef>

namespace reedbar::circuit {

std::optional<Condensed> room_to_condense(SparseModel& model, int lanes) {
  const int blocks = static_cast<int>(model.batches.blocks.size());
  if (blocks == 0 || blocks > Condensed::most_blocks) return std::nullopt;

  Condensed condensed;
  const SparseModel::Given& given = model.given;
  condensed.linear_columns = padded(given.states.end() - given.supplies);
  condensed.columns = condensed.linear_columns + blocks * lanes;

  const int first = padded(static_cast<int>(model.program.values.size()));
  condensed.results.next_states = {first, given.states.count};
  int next = condensed.results.next_states.end();
  for (const auto list : {&Readings::outputs, &Readings::demands, &Readings::watched}) {
    for (std::size_t i = 0; i < (model.results.*list).size(); ++i) {
      (condensed.results.*list).push_back(static_cast<Place>(next++));
    }
  }
  const auto parts = [](int whole, int size) { return (whole + size - 1) / size; };
  const int vectors = parts(next - first, lanes);
  condensed.panels = parts(vectors, Condensed::most_panel_vectors);
  condensed.panel_vectors = parts(vectors, condensed.panels);
  const int rows = condensed.panels * condensed.panel_vectors * lanes, seats = blocks * lanes;
  if (first + rows > Program::max_values) return std::nullopt;

  model.program.values.resize(first + padded(rows));
  condensed.to_ports.resize(static_cast<std::size_t>(condensed.columns) * seats);
  condensed.to_results.resize(static_cast<std::size_t>(condensed.columns) * rows);
  condensed.ohms.resize(static_cast<std::size_t>(seats) * seats);
  return condensed;
}

}  // namespace reedbar::circuit
