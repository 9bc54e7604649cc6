#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "circuit/devices/port.hpp"
#include "circuit/model/matrix.hpp"

namespace reedbar::circuit {

/// Takes a port's own entry of K.
[[gnu::always_inline]] inline double ohms_for_limiting(double volts_per_ampere) noexcept {
  return std::clamp(std::abs(volts_per_ampere), 1e-3, 1e9);
}

/// Ports that Newton's method solves together, v = p + K · i(v), with what it keeps from one step to the next. It has
/// room for all of a model's group, and holds those that are awake. Only the constructor allocates.
struct Group {
  struct Member {
    const Port* port;
    int index;    // Among the model's ports.
    int partner;  // The member that is its device's other port; itself if there is none.
  };

  static constexpr int general_solver = 7;

  explicit Group(int capacity)
      : members(capacity),
        tangents(capacity),
        trials(capacity),
        safe_steps(capacity),
        amperes(capacity),
        ohms(static_cast<std::size_t>(padded(capacity)) * capacity),
        factors(ohms),
        pivot_reciprocals(capacity),
        impulse(2 * static_cast<std::size_t>(padded(capacity))) {
    impulse[impulse.size() / 2] = 1;
  }

  void clear() noexcept {
    size = solver = 0;
    warm = false;
  }

  /// Ports are added in the model's order.
  void add(const Port& port, int index) noexcept {
    const bool second = port.paired() && size > 0 && members[size - 1].partner == size;
    members[size] = {&port, index, second ? size - 1 : size + static_cast<int>(port.paired())};
    trials[size] = {.volts = unbounded};
    tangents[size++] = {};
    solver = solver == general_solver || port.general() ? general_solver : size < general_solver ? size : 0;
  }

  int size = 0;
  int solver = 0;     // The size, if a solver is unrolled for it; else 0, or `general_solver`.
  bool warm = false;  // Whether `tangents` and `factors` are the last step's.
  std::vector<Member> members;
  std::vector<Tangent> tangents;
  std::vector<Tangent> trials;     // Where each formula was last worked out.
  std::vector<double> safe_steps;  // How far a formula's port can go with no need to work it out again.
  std::vector<double> amperes;     // The solution.
  AlignedDoubles ohms;             // K, by padded columns.
  AlignedDoubles factors;          // Of the Jacobian.
  std::vector<double> pivot_reciprocals;
  std::vector<double> impulse;  // Zeros with a 1 in the middle, and so every column of the identity.
};

}  // namespace reedbar::circuit
