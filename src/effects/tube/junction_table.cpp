#include "effects/tube/junction_table.hpp"

#include <cmath>

#include "circuit/koren.hpp"

namespace reedbar::effects::tube {
namespace {

// The other two plate waves at which the junction is solved, as shifts in shares of the resting one.
constexpr double low_shift = -0.22;
constexpr double high_shift = 0.06;

constexpr double cut_off_exponent = -12;  // In Koren's law; it leaves a few nanoamperes.

/// Where the grid starts to conduct as well as the circuit that drives it.
double onset_volts(const TriodeJunction& junction) {
  const double amperes = circuit::default_thermal_volts / junction.port_ohms.from_grid.grid;
  return circuit::default_thermal_volts * std::log(amperes / circuit::grid_saturation_amperes);
}

double cut_off_volts(const circuit::TriodeModel& model, double plate_volts) {
  return (cut_off_exponent / model.kp - 1 / model.mu) * std::sqrt(model.kvb + plate_volts * plate_volts) - model.vct;
}

}  // namespace

JunctionTable::Row JunctionTable::solve_row(const TriodeJunction& junction, double plate_wave) {
  const double cut_off = cut_off_volts(junction.model, plate_wave);
  const double onset = junction.grid_wave_for(onset_volts(junction), plate_wave);
  Row row{onset, onset - cut_off, {}};
  row.cubics.reserve(cell_count);

  Ports incident{cut_off, plate_wave};
  TriodeJunction::Solution solution = junction.solve(incident, incident);
  for (int cell = 0; cell < cell_count; ++cell) {
    const double bend = cell < cells_to_onset ? 0 : squeeze;
    std::array<Ports, 2> value, slope;
    for (int end = 0; end < 2; ++end) {
      const double axis = static_cast<double>(cell + end) / cells_to_onset - 1;
      const double shrink = 1 - bend * axis;
      if (end == 1) {
        const double step = onset + row.span * axis / shrink - incident.grid;
        incident.grid += step;
        // Past the onset the steps grow too long to follow the tangent.
        solution = junction.solve(incident, solution.volts + (bend == 0 ? step : 0) * solution.per_grid_wave);
      }
      const Ports drop = (1 / row.span) * (incident - solution.volts);
      value[end] = shrink * drop;
      slope[end] = (1.0 / cells_to_onset) * ((1 / shrink) * (Ports{1, 0} - solution.per_grid_wave) - bend * drop);
    }
    // Hermite's cubic: the slope is continuous from cell to cell, so the joins add no buzz.
    const Ports rise = value[1] - value[0];
    row.cubics.push_back({value[0], slope[0], 3 * rise - 2 * slope[0] - slope[1], slope[0] + slope[1] - 2 * rise});
  }
  return row;
}

template <class Value>
JunctionTable::Parabola<Value> JunctionTable::through(const Value& low, const Value& resting,
                                                      const Value& high) const noexcept {
  const double below = low_shift * resting_plate_wave_;
  const double above = high_shift * resting_plate_wave_;
  const Value slope_below = (1 / below) * (low - resting);
  const Value slope_above = (1 / above) * (high - resting);
  const Value square = (1 / (above - below)) * (slope_above - slope_below);
  return {resting, slope_above - above * square, square};
}

JunctionTable::JunctionTable(const TriodeJunction& junction, double resting_plate_wave)
    : resting_plate_wave_(resting_plate_wave), cells_(cell_count + 1) {
  const Row low = solve_row(junction, (1 + low_shift) * resting_plate_wave);
  const Row resting = solve_row(junction, resting_plate_wave);
  const Row high = solve_row(junction, (1 + high_shift) * resting_plate_wave);
  onset_ = through(low.onset, resting.onset, high.onset);
  span_ = through(low.span, resting.span, high.span);
  for (int cell = 0; cell < cell_count; ++cell) {
    const auto join = [&](int power) {
      const auto first = through(low.cubics[cell][power], resting.cubics[cell][power], high.cubics[cell][power]);
      power += 2;
      const auto second = through(low.cubics[cell][power], resting.cubics[cell][power], high.cubics[cell][power]);
      return Parabola<Terms>{
          {first.constant, second.constant}, {first.linear, second.linear}, {first.square, second.square}};
    };
    cells_[cell] = {join(0), join(1)};
  }
}

Ports JunctionTable::port_volts(const Ports& incident) const noexcept {
  const double shift = incident.plate - resting_plate_wave_;
  const double past_onset = incident.grid - onset_.at(shift);
  const double scale = span_.at(shift) + (past_onset > 0 ? squeeze * past_onset : 0);
  // In this order the comparisons also keep NaN inside the table.
  double place = cells_to_onset + cells_to_onset * past_onset / scale;
  place = place > 0 ? place : 0;
  place = place < last_place ? place : last_place;
  const int index = static_cast<int>(place);
  const double x = place - index;
  const auto line = [&](Ports Terms::*half) {
    const auto at_shift = [&](const Parabola<Terms>& terms) {
      return Parabola<Ports>{terms.constant.*half, terms.linear.*half, terms.square.*half}.at(shift);
    };
    return at_shift(cells_[index].even) + x * at_shift(cells_[index].odd);
  };
  return incident - scale * (line(&Terms::low) + x * x * line(&Terms::high));
}

}  // namespace reedbar::effects::tube
