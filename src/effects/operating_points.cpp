#include "effects/operating_points.hpp"

#include <algorithm>
#include <cmath>

namespace reedbar::effects {
namespace {

constexpr int travel_steps = 32;
constexpr double negligible_shift = 1e-7;  // Volts or amperes: under −140 dBFS.

}  // namespace

OperatingPoints::OperatingPoints(circuit::Simulator& simulator, std::span<const float> positions) {
  const auto solved_with = [&](int knob, float position) {
    for (int i = 0; i < std::ssize(positions); ++i) simulator.set_knob(i, i == knob ? position : positions[i]);
    simulator.reset();
    return simulator.rest_state();
  };
  const auto same = [](double a, double b) { return std::abs(a - b) < negligible_shift; };
  for (int knob = 0; knob < std::ssize(positions); ++knob) {
    if (std::ranges::equal(solved_with(knob, 0), solved_with(knob, 1), same)) continue;
    Travel& travel = travels_.emplace_back(Travel{knob, positions[knob], {}});
    for (int step = 0; step <= travel_steps; ++step) {
      travel.states.push_back(solved_with(knob, static_cast<float>(step) / travel_steps));
    }
  }
  blend_ = start_ = solved_with(-1, 0);
}

void OperatingPoints::add(const Travel& travel, float position, double sign) noexcept {
  const double place = std::clamp(position, 0.F, 1.F) * travel_steps;
  const int below = std::min(static_cast<int>(place), travel_steps - 1);
  const auto &from = travel.states[below], &to = travel.states[below + 1];
  for (std::size_t i = 0; i < blend_.size(); ++i) blend_[i] += sign * (from[i] + (to[i] - from[i]) * (place - below));
}

std::span<const double> OperatingPoints::at(std::span<const float> positions) noexcept {
  std::ranges::copy(start_, blend_.begin());
  for (const Travel& travel : travels_) {
    add(travel, positions[travel.knob], 1);
    add(travel, travel.start, -1);
  }
  return blend_;
}

}  // namespace reedbar::effects
