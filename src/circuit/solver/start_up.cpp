#include "circuit/solver/start_up.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

namespace reedbar::circuit {
namespace {

constexpr double nudge = 1e-6;          // Volts or amperes: small enough for every device to stay on its tangent.
constexpr double horizon_seconds = 20;  // A mode that has not grown twenty times in this long is left alone.
// The search costs the cube of this: 0.2 s here, and a minute at the limit on parts. A whole amplifier has about 60.
constexpr std::size_t most_states_to_search = 300;
constexpr double kick_share_of_supply = 0.1;
constexpr double kick_volts_without_supply = 0.5;

/// How each state after a step depends on each before it.
std::optional<Matrix> step_matrix(Runner& runner, const Snapshot& rest) {
  const int count = static_cast<int>(rest.states.size());
  const auto step_from = [&](const std::vector<double>& states) {
    runner.restore({states, rest.port_volts, rest.demand_volts});
    float silence = 0;
    return runner.run(&silence, 1) == 1;
  };
  std::vector<double> states(rest.states.begin(), rest.states.end());
  if (!step_from(states)) return std::nullopt;
  const std::vector<double> undisturbed(runner.snapshot().states.begin(), runner.snapshot().states.end());

  Matrix matrix(count, count);
  for (int column = 0; column < count; ++column) {
    states[column] += nudge;
    if (!step_from(states)) return std::nullopt;
    for (int row = 0; row < count; ++row) {
      matrix(row, column) = (runner.snapshot().states[row] - undisturbed[row]) / nudge;
    }
    states[column] = rest.states[column];
  }
  return matrix;
}

struct Entry {
  double magnitude = 0;
  int column = 0;
};

Entry largest_entry(const Matrix& matrix) {
  Entry largest;
  for (int column = 0; column < matrix.columns(); ++column) {
    for (int row = 0; row < matrix.rows(); ++row) {
      if (std::abs(matrix(row, column)) > largest.magnitude) largest = {std::abs(matrix(row, column)), column};
    }
  }
  return largest;
}

Matrix scaled_square(const Matrix& matrix, double scale) {
  Matrix square(matrix.rows(), matrix.rows());
  for (int column = 0; column < matrix.rows(); ++column) {
    for (int inner = 0; inner < matrix.rows(); ++inner) {
      const double weight = matrix(inner, column) * scale * scale;
      for (int row = 0; row < matrix.rows(); ++row) square(row, column) += matrix(row, inner) * weight;
    }
  }
  return square;
}

}  // namespace

// Squaring the step's matrix doubles the time that it spans. In the end, every column is the mode that grows fastest.
void StartUp::find_kick(Runner& runner, const Snapshot& rest, double step_rate, double supply_volts) {
  if (rest.states.size() > most_states_to_search) return;
  std::optional<Matrix> span = step_matrix(runner, rest);
  if (!span) return;
  Entry largest = largest_entry(*span);
  double log_size = std::log(largest.magnitude), log_growth = 0;
  for (long long steps = 1; static_cast<double>(steps) < 2 * horizon_seconds * step_rate; steps *= 2) {
    if (!(log_size > -30)) return;  // Everything has died away.
    span = scaled_square(*span, 1 / largest.magnitude);
    largest = largest_entry(*span);
    log_growth = log_size + std::log(largest.magnitude);
    log_size += log_growth;
  }
  if (!(log_growth > 3 && log_size > 6)) return;
  const double volts = supply_volts > 0 ? kick_share_of_supply * supply_volts : kick_volts_without_supply;
  for (int row = 0; row < span->rows(); ++row) kick_[row] = volts * (*span)(row, largest.column) / largest.magnitude;
}

Snapshot StartUp::kicked(const Snapshot& rest) noexcept {
  std::ranges::transform(rest.states, kick_, states_.begin(), std::plus<>());
  return {states_, rest.port_volts, rest.demand_volts};
}

}  // namespace reedbar::circuit
