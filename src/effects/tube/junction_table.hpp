#pragma once

#include <array>
#include <vector>

#include "effects/tube/triode_junction.hpp"

namespace reedbar::effects::tube {

/// A TriodeJunction solved in advance, so that a sample costs the same however hard the tube is driven.
///
/// A triode has two corners, cut-off and the onset of grid current, and both move with the plate's wave. The table's
/// axis moves with them: it is −1 at cut-off and 0 at the onset, and beyond that it squeezes the whole range of grid
/// current into 0 to 1/3. What then remains of the plate's influence is so smooth that a parabola holds it.
class JunctionTable {
 public:
  static constexpr double squeeze = 3;
  static constexpr int cells_to_onset = 192;
  static constexpr int cell_count = cells_to_onset + 63;  // The 64th would end at infinity.
  static constexpr double last_place = cell_count - 1e-9;

  /// In the plate wave's shift from rest.
  template <class Value>
  struct Parabola {
    Value at(double shift) const noexcept { return constant + shift * (linear + shift * square); }
    Value constant, linear, square;
  };

  /// R·i / scale across one cell is a cubic: (even.low + x · odd.low) + x² · (even.high + x · odd.high).
  struct Terms {
    Ports low, high;
  };
  struct alignas(64) Cell {
    Parabola<Terms> even, odd;
  };

  /// Exact at `resting_plate_wave`, and close from 30 % below it to 15 % above. Not for the audio thread.
  JunctionTable(const TriodeJunction& junction, double resting_plate_wave);

  /// As TriodeJunction::port_volts. The kernel does the same for several tubes at once. Audio thread.
  Ports port_volts(const Ports& incident) const noexcept;

  double resting_plate_wave() const noexcept { return resting_plate_wave_; }
  const Parabola<double>& onset() const noexcept { return onset_; }
  const Parabola<double>& span() const noexcept { return span_; }

  /// There are 256, so that any byte is a safe index. The last is empty.
  const Cell* cells() const noexcept { return cells_.data(); }

 private:
  using Cubic = std::array<Ports, 4>;  // From the constant term up.

  struct Row {
    double onset, span;
    std::vector<Cubic> cubics;
  };

  static Row solve_row(const TriodeJunction& junction, double plate_wave);

  template <class Value>
  Parabola<Value> through(const Value& low, const Value& resting, const Value& high) const noexcept;

  double resting_plate_wave_;
  Parabola<double> onset_{};  // The grid wave at which grid current starts.
  Parabola<double> span_{};   // How far below that the tube is cut off.
  std::vector<Cell> cells_;
};

}  // namespace reedbar::effects::tube
