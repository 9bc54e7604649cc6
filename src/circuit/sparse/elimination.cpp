#include "circuit/sparse/elimination.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <utility>

namespace reedbar::circuit {
namespace {

// The least share of the largest entry in its row, or in its column, that a pivot may be. A node's own conductance is
// safe at nearly any size; small pivots off the diagonal would multiply their errors from stage to stage.
constexpr double least_diagonal_share = 1e-3, least_other_share = 0.3;

/// Past this many updates the equations are not sparse, and the dense solver is the better one.
constexpr long most_updates = 100000;

class Eliminator {
 public:
  Eliminator(std::vector<Equation> equations, Tape& tape, FlowGraph& graph)
      : tape_(tape),
        graph_(graph),
        equations_(std::move(equations)),
        rows_with_(equations_.size()),
        depths_(equations_.size()) {
    for (int row = 0; row < std::ssize(equations_); ++row) {
      for (const auto& entry : equations_[row].left) rows_with_[entry.first].insert(row);
    }
  }

  std::optional<std::vector<int>> solve() {
    while (steps_.size() < equations_.size()) {
      const std::optional<Pivot> pivot = choose_pivot();
      if (!pivot || updates_ > most_updates) return std::nullopt;
      clear_column(*pivot);
    }
    std::vector<int> signals(equations_.size());
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
      Weights terms{{step->right_side, step->reciprocal}};
      for (const auto& [column, weight] : step->rest) {
        accumulate(tape_, terms, signals[column], -weight, step->reciprocal);
      }
      signals[step->column] = graph_.sum(std::move(terms));
    }
    return signals;
  }

 private:
  struct Pivot {
    int row, column;
  };

  struct Step {
    int column, right_side;
    Weight reciprocal;
    Weights rest;
  };

  /// The pivot's share in the worst case, over the least that it may have.
  double safety(Pivot pivot) const {
    const Weights& row = equations_[pivot.row].left;
    const Weight own = row.at(pivot.column);
    double least = 1;
    for (int which = 0; which < Tape::cases; ++which) {
      const auto size = [&](Weight weight) { return std::abs(tape_.sample(weight, which)); };
      double in_row = 0, in_column = 0;
      for (const auto& entry : row) in_row = std::max(in_row, size(entry.second));
      for (const int other : rows_with_[pivot.column]) {
        in_column = std::max(in_column, size(equations_[other].left.at(pivot.column)));
      }
      // One that changes its sign is zero somewhere on the way.
      const bool turns = tape_.sample(own, which) * tape_.sample(own, 0) < 0;
      const double share = (turns ? 1e-4 : 1) * size(own) / std::min(in_row, in_column);
      least = share > 0 ? std::min(least, share) : 0;
    }
    return least / (pivot.row == pivot.column ? least_diagonal_share : least_other_share);
  }

  /// Markowitz's rule, of the least fill among the safe pivots. It also shuns a long line of steps that each wait for
  /// the last.
  std::optional<Pivot> choose_pivot() const {
    std::optional<Pivot> best;
    double best_cost = std::numeric_limits<double>::infinity(), best_safety = 0;
    for (int row = 0; row < std::ssize(equations_); ++row) {
      const Weights& entries = equations_[row].left;
      for (const auto& entry : entries) {
        const int column = entry.first;
        const std::size_t fill = (entries.size() - 1) * (rows_with_[column].size() - 1);
        const double cost = static_cast<double>(fill) + depths_[row];
        if (best_safety >= 1 && cost >= best_cost) continue;
        const double own_safety = std::min(safety({row, column}), 1.0);
        if (own_safety < 1 && own_safety <= best_safety) continue;
        best = {row, column};
        best_cost = cost;
        best_safety = own_safety;
      }
    }
    return best;
  }

  void clear_column(Pivot pivot) {
    Equation own = std::exchange(equations_[pivot.row], {});
    for (const auto& entry : own.left) rows_with_[entry.first].erase(pivot.row);
    const Weight reciprocal = tape_.reciprocal(own.left.extract(pivot.column).mapped());
    const int right_side = graph_.sum(std::move(own.right));
    for (const int row : std::exchange(rows_with_[pivot.column], {})) {
      Equation& other = equations_[row];
      const Weight multiple = -tape_.product(other.left.extract(pivot.column).mapped(), reciprocal);
      accumulate(tape_, other.right, right_side, multiple, {1});
      for (const auto& [column, weight] : own.left) {
        accumulate(tape_, other.left, column, multiple, weight);
        rows_with_[column].erase(row);
        if (other.left.contains(column)) rows_with_[column].insert(row);
        ++updates_;
      }
      depths_[row] = std::max(depths_[row], depths_[pivot.row] + 1);
    }
    steps_.push_back({pivot.column, right_side, reciprocal, std::move(own.left)});
  }

  Tape& tape_;
  FlowGraph& graph_;
  std::vector<Equation> equations_;
  std::vector<std::set<int>> rows_with_;
  std::vector<int> depths_;
  std::vector<Step> steps_;
  long updates_ = 0;
};

}  // namespace

std::optional<std::vector<int>> eliminate(std::vector<Equation> equations, Tape& tape, FlowGraph& graph) {
  return Eliminator(std::move(equations), tape, graph).solve();
}

}  // namespace reedbar::circuit
