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
    for (Index i = count_; i < size(); ++i) sum += weight(i) * rounded_size(differences(unknowns, i)).sum();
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
  double weight(Index i) const {
    const auto above = std::ranges::count_if(notes_[i - count_]->levels_db, [](double db) { return db > floor_db; });
    return 1 / std::max(static_cast<double>(above), 1.0);
  }

  VectorXd differences(const VectorXd& unknowns, Index i) const {
    const Note& note = *notes_[i - count_];
    const double velocity = std::lerp(note.layer.softest, note.layer.hardest, (unknowns[i] + 1) / 2);
    const NoteModel model = family_({unknowns.data(), static_cast<std::size_t>(count_)}, note.key);
    const Cells levels = predict_levels(model, note.grid, velocity);
    VectorXd result(levels.size());
    for (Index cell = 0; cell < result.size(); ++cell) result[cell] = levels[cell] - note.levels_db[cell];
    return result;
  }

  void add_note(VectorXd unknowns, Index i, MatrixXd& curvature, VectorXd& gradient) const {
    const auto unknown = [&](Index column) { return column < count_ ? column : i; };
    const VectorXd here = differences(unknowns, i);
    const VectorXd weights = weight(i) * rounded_size(here).cwiseInverse();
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

}  // namespace

std::vector<double> least_error(const Family& family, std::size_t parameter_count, const Notes& notes) {
  const Problem problem(family, static_cast<Index>(parameter_count), notes);
  VectorXd unknowns = VectorXd::Zero(problem.size());
  double cost = problem.cost(unknowns), damping = 0.01;
  MatrixXd curvature;
  VectorXd gradient;
  for (int step = 0; step < most_steps; ++step) {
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
    if (cost_before - cost < settled_db * static_cast<double>(notes.size())) break;
  }
  return {unknowns.data(), unknowns.data() + parameter_count};
}

}  // namespace reedbar::calibration
