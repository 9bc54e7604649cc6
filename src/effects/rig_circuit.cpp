#include "effects/rig_circuit.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <stdexcept>
#include <string>

#include "circuit/netlist/netlist.hpp"
#include "text/embedded_file.hpp"

namespace reedbar::embedded {
std::span<const text::EmbeddedFile> rig_netlists();
}

namespace reedbar::effects {

circuit::Circuit rig_circuit(std::string_view file) {
  for (const auto& [name, content] : embedded::rig_netlists()) {
    if (name == file) return circuit::read_netlist(content, std::string(name)).circuit;
  }
  throw std::logic_error("no netlist " + std::string(file) + " is compiled in");
}

void close_loop(circuit::Matrix& matrix, int row, int loop, double gain, int rows) noexcept {
  double* drive = matrix.column(loop);
  const double closed = 1 / (1 - gain * drive[row]);
  // Four rows at a time, through a copy, so that the compiler makes vectors of them.
  for (int i = 0; i < loop; ++i) {
    double* column = matrix.column(i);
    const double weight = closed * gain * column[row];
    for (int first = 0; first < rows; first += circuit::row_padding) {
      std::array<double, circuit::row_padding> sums;
      for (int j = 0; j < circuit::row_padding; ++j) sums[j] = column[first + j] + weight * drive[first + j];
      std::ranges::copy(sums, column + first);
    }
  }
  for (int j = 0; j < rows; ++j) drive[j] *= closed;
}

TunedModel::TunedModel(const circuit::Circuit& netlist, double frame_rate, int steps_per_frame)
    : network(netlist),
      knobs(netlist, network, frame_rate),
      model(circuit::discrete_model(network, frame_rate * steps_per_frame).value()),
      matrix(model.matrix) {
  tune();
}

void TunedModel::tune() noexcept {
  std::copy_n(model.matrix.column(0), matrix.columns() * matrix.stride(), matrix.column(0));
  // From the last to the first, so that each leaves its own row and column behind.
  for (int i = model.rows.variables.count - 1; i >= 0; --i) {
    close_loop(matrix, model.rows.variables[i], model.columns.variables[i],
               knobs.siemens()[i] - model.midway_siemens[i], circuit::padded(model.rows.variables[i]));
  }
}

}  // namespace reedbar::effects
