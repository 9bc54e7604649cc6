#include "calibration/least_error.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

// Levenberg-Marquardt, reweighted at each step so that it minimises absolute differences: a spectral null that the
// model puts one frame late is 20 dB wrong, and must not drag the rest with it.
namespace reedbar::calibration {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int most_steps = 40;
constexpr int trial_steps = 3;
constexpr int tries_per_step = 6;
constexpr double settled_db = 2e-4;  // For each note.
constexpr double nudge = 1e-4;
constexpr double rounding_db = 1;  // Differences below this count by their square, which keeps the cost smooth.

/// The unknowns are the parameters, then each note's place in its layer, from −1 to 1.
class Problem {
 public:
  Problem(const Family& family, Index parameter_count, const Notes& notes)
      : family_(family), count_(parameter_count), notes_(notes) {}

  Index size() const { return count_ + static_cast<Index>(notes_.size()); }

  double cost(const VectorXd& unknowns) const {
    double sum = unknowns.squaredNorm() / 2;
    for (Index i = count_; i < size(); ++i) sum += weights(i).dot(rounded_size(differences(unknowns, i)));
    return sum;
  }

  void linearise(const VectorXd& unknowns, MatrixXd& curvature, VectorXd& gradient) const {
    curvature = MatrixXd::Identity(size(), size());
    gradient = unknowns;
    for (Index i = count_; i < size(); ++i) add_note(unknowns, i, curvature, gradient);
  }

  VectorXd bounded(VectorXd unknowns) const {
    for (Index i = count_; i < size(); ++i) unknowns[i] = std::clamp(unknowns[i], -1.0, 1.0);
    return unknowns;
  }

 private:
  static VectorXd rounded_size(const VectorXd& differences) {
    return (differences.array().square() + rounding_db * rounding_db).sqrt();
  }

  /// Each note counts alike, however many of its cells stand above the floor.
  /// Its decay and its peak each count as a quarter of its levels.
  VectorXd weights(Index i) const {
    const Note& note = *notes_[i - count_];
    const auto cells = std::ssize(note.levels_db);
    const auto above = std::ranges::count_if(note.levels_db, [](double db) { return db > floor_db; });
    VectorXd result = VectorXd::Constant(cells + (note.decay_db_per_s ? 1 : 0) + (note.peak_db ? 1 : 0), 0.25);
    result.head(cells).setConstant(1 / std::max(static_cast<double>(note.grid.tabled ? cells : above), 1.0));
    return result;
  }

  VectorXd differences(const VectorXd& unknowns, Index i) const {
    const Note& note = *notes_[i - count_];
    const double velocity = std::lerp(note.layer.softest, note.layer.hardest, (unknowns[i] + 1) / 2);
    const NoteModel model = family_({unknowns.data(), static_cast<std::size_t>(count_)}, note.key);
    const Cells cells = differences_db(model, note, velocity);
    return Eigen::Map<const VectorXd>(cells.data(), std::ssize(cells));
  }

  void add_note(VectorXd unknowns, Index i, MatrixXd& curvature, VectorXd& gradient) const {
    const auto unknown = [&](Index column) { return column < count_ ? column : i; };
    const VectorXd here = differences(unknowns, i);
    const VectorXd weights = this->weights(i).cwiseQuotient(rounded_size(here));
    MatrixXd slopes(here.size(), count_ + 1);
    for (Index column = 0; column <= count_; ++column) {
      unknowns[unknown(column)] += nudge;
      slopes.col(column) = (differences(unknowns, i) - here) / nudge;
      unknowns[unknown(column)] -= nudge;
    }
    // A velocity that pushes against the end of its layer stays there.
    const double push = -slopes.col(count_).dot(weights.cwiseProduct(here)) - unknowns[i];
    if (std::abs(unknowns[i]) > 1 - nudge && push * unknowns[i] > 0) {
      slopes.col(count_).setZero();
      gradient[i] = 0;
    }
    for (Index row = 0; row <= count_; ++row) {
      const VectorXd weighted = slopes.col(row).cwiseProduct(weights);
      gradient[unknown(row)] += weighted.dot(here);
      for (Index column = 0; column <= count_; ++column) {
        curvature(unknown(row), unknown(column)) += weighted.dot(slopes.col(column));
      }
    }
  }

  const Family& family_;
  Index count_;
  const Notes& notes_;
};

/// Returns the cost that it has come down to.
double descend(const Problem& problem, VectorXd& unknowns, int steps, double settled_cost) {
  double cost = problem.cost(unknowns), damping = 0.01;
  MatrixXd curvature;
  VectorXd gradient;
  for (int step = 0; step < steps; ++step) {
    problem.linearise(unknowns, curvature, gradient);
    const double cost_before = cost;
    for (int tried = 0; tried < tries_per_step && cost == cost_before; ++tried) {
      MatrixXd damped = curvature;
      damped.diagonal() *= 1 + damping;
      const VectorXd move = -damped.llt().solve(gradient);
      // Reweighting overstates the curvature, so go on in the same direction for as long as that helps.
      for (int leaps = 1; leaps <= 4; leaps *= 2) {
        const VectorXd trial = problem.bounded(unknowns + leaps * move);
        const double trial_cost = problem.cost(trial);
        if (!(trial_cost < cost)) break;
        unknowns = trial;
        cost = trial_cost;
      }
      damping *= cost < cost_before ? 0.2 : 8;
    }
    if (cost_before - cost < settled_cost) break;
  }
  return cost;
}

}  // namespace

std::vector<double> least_error(const Family& family, const std::vector<std::vector<double>>& starts,
                                const Notes& notes) {
  const Index count = std::ssize(starts.front());
  const Problem problem(family, count, notes);
  const double settled_cost = settled_db * static_cast<double>(notes.size());
  VectorXd best;
  double best_cost = 0;
  for (const std::vector<double>& start : starts) {
    VectorXd unknowns = VectorXd::Zero(problem.size());
    std::ranges::copy(start, unknowns.data());
    const double cost = starts.size() > 1 ? descend(problem, unknowns, trial_steps, settled_cost) : 0;
    if (best.size() == 0 || cost < best_cost) best = unknowns, best_cost = cost;
  }
  descend(problem, best, most_steps, settled_cost);
  return {best.data(), best.data() + count};
}

}  // namespace reedbar::calibration
