#pragma once

// How far Newton's method may move a formula's ports, and when it may stop. Nothing is known of a formula's shape or
// scale, so each question is answered by working it out. For kernel files only: see dsp/isa.hpp.
#include <algorithm>
#include <array>
#include <cmath>

#include "circuit/devices/controlled_source.hpp"
#include "circuit/solver/iteration.hpp"

namespace reedbar::circuit {
namespace {

/// A formula's ports, while Newton's method moves them.
class FormulaPorts {
 public:
  // Shares of the formula's value: an error that has converged, and one that needs no bending.
  static constexpr double converged_share = 2e-5, rough_share = 0.01;

  /// Nor does an error of this share of the change along the tangent.
  static constexpr double smooth_share = 0.25;

  /// A formula by itself, for follows_tangent() and amperes_to_meet().
  FormulaPorts(const Port& port, Tangent* tangents, Tangent* trials) noexcept
      : port_(port), count_(port.formula->inputs()), tangents_(tangents), trials_(trials) {}

  /// One of a group, whose ports start at member `first`.
  FormulaPorts(Group& group, int first) noexcept
      : first_(first),
        port_(*group.members[first].port),
        count_(port_.formula->inputs()),
        tangents_(&group.tangents[first]),
        trials_(&group.trials[first]),
        safe_steps_(&group.safe_steps[first]) {}

  /// Takes the tangent where the ports are, which is most often where it was last tried. Returns how many there are.
  int take_tangents() noexcept {
    try_at([&](int i) { return tangents_[i].volts; });
    for (int i = 0; i < count_; ++i) tangents_[i] = {trials_[i].volts, trials_[i].amperes, trials_[i].siemens};
    return count_;
  }

  /// Whether the tangent is still true after the step.
  bool holds(const double* step) noexcept {
    bool safe = true;
    for (int i = 0; i < count_; ++i) safe = safe && std::abs(step[first_ + i]) <= safe_steps_[i];
    return safe || std::abs(error_after(step, 1)) <= tolerance(converged_share);
  }

  /// Whether the tangent is a fair guide for the step.
  bool follows_tangent(const double* step) noexcept {
    const double error = std::abs(error_after(step, 1));
    return error <= smooth_share * std::abs(change_along(tangents_, step)) + tolerance(rough_share);
  }

  /// After follows_tangent(): the current to add to the tangent's so that the formula is met exactly. `response` is
  /// that of the ports' volts to an ampere of it.
  double amperes_to_meet(const double* step, const double* response) noexcept {
    const double own_share = 1 + change_along(tangents_, response);
    if (std::abs(own_share) < 1e-14) return 0;
    std::array<double, Formula::max_inputs> to_whole_current{};
    for (int i = 0; i < count_; ++i) to_whole_current[i] = response[first_ + i] / own_share;
    return extra_current(step, to_whole_current.data()) / own_share;
  }

  /// If the tangent is a poor guide, changes the step so that this formula is met exactly, with all the other devices
  /// on their tangents. That is one equation in its current, which can be bracketed.
  void bend(const Group& group, double* step) noexcept {
    const bool smooth = follows_tangent(step);
    const double error = std::abs(trials_[0].amperes - tangents_[0].amperes - change_along(tangents_, step));
    // A tangent's error goes with the square of the step, so this one tells how far the next can be trusted.
    const double safe_share =
        smooth ? std::min(std::sqrt(tolerance(converged_share) / (error + 1e-300)), port_.most_safe_share) : 0;
    for (int i = 0; i < count_; ++i) safe_steps_[i] = safe_share * std::abs(step[first_ + i]);
    if (smooth) return;
    Values<0> response;  // Of the ports' volts to this current.
    std::copy_n(&group.ohms[first_ * padded(group.size)], padded(group.size), response.begin());
    divide_by_jacobian(group, response.data());
    const double current = amperes_to_meet(step, response.data());
    for (int i = 0; i < group.size; ++i) step[i] += current * response[i];
  }

  /// The share of the step at which the formula has just left its tangent: past a corner, but not far.
  double trusted_share(const double* step, double most) noexcept {
    const double change = std::abs(change_along(tangents_, step));
    const auto strays = [&](double share) {
      return !(std::abs(error_after(step, share)) <= 0.5 * share * change + tolerance(0.1));
    };
    if (!strays(most)) return most;
    double least = 0;
    for (int halving = 0; halving < max_tries && most - least > 1e-6 * most; ++halving) {
      const double middle = (least + most) / 2;
      (strays(middle) ? most : least) = middle;
    }
    return most;
  }

 private:
  static constexpr int max_tries = 40;

  template <class Volts>
  void try_at(Volts volts_of) noexcept {
    bool same = true;
    for (int i = 0; i < count_; ++i) {
      const double volts = volts_of(i);
      same = same && volts == trials_[i].volts;
      trials_[i].volts = volts;
    }
    if (!same) formula_law(port_, trials_);
  }

  double change_along(const Tangent* slopes, const double* step) const noexcept {
    double change = 0;
    for (int i = 0; i < count_; ++i) change += slopes[i].siemens * step[first_ + i];
    return change;
  }

  double tolerance(double share) const noexcept {
    return port_.formula_tolerance + share * std::abs(trials_[0].amperes);
  }

  double error_after(const double* step, double share) noexcept {
    try_at([&](int i) { return tangents_[i].volts + share * step[first_ + i]; });
    return trials_[0].amperes - tangents_[0].amperes - share * change_along(tangents_, step);
  }

  /// Newton's method with longer and longer strides until the root is passed, and bisection when it is slow after that.
  double extra_current(const double* step, const double* response) noexcept {
    const double on_tangent = tangents_[0].amperes + change_along(tangents_, step);
    const double first_error = trials_[0].amperes - on_tangent;
    double current = 0, error = first_error, before = 0, beyond = 0, stride = 0, older_stride = 0;
    bool passed = false;
    for (int tries = 0; tries < max_tries; ++tries) {
      double slope = -1;
      for (int i = 0; i < count_; ++i) slope += trials_[i].siemens * response[i];
      double move = slope < 0 ? -error / slope : error;
      if (passed) {
        const bool inside = (current + move - before) * (current + move - beyond) < 0;
        if (!inside || std::abs(move) > 0.5 * std::abs(older_stride)) move = (before + beyond) / 2 - current;
      } else if (tries >= 2 && std::abs(move) > 0.5 * std::abs(stride)) {
        move = std::copysign(std::max(std::abs(move), 3 * std::abs(stride)), first_error);
      }
      older_stride = stride;
      stride = move;
      current += move;
      try_at([&](int i) { return tangents_[i].volts + (step[first_ + i] + current * response[i]); });
      error = trials_[0].amperes - on_tangent - current;
      if (std::abs(error) <= tolerance(1e-3)) return current;
      const bool same_side = error * first_error > 0;
      (same_side ? before : beyond) = current;
      passed = passed || !same_side;
    }
    return passed && std::isfinite(current) ? current : 0;
  }

  int first_ = 0;
  const Port& port_;
  int count_;
  Tangent* tangents_;
  Tangent* trials_;
  double* safe_steps_ = nullptr;
};

}  // namespace
}  // namespace reedbar::circuit
