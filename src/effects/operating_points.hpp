#pragma once

#include <span>
#include <vector>

#include "circuit/simulator.hpp"

namespace reedbar::effects {

/// A circuit's operating point, solved beforehand along the travel of each knob that moves it, such as a bias trimmer.
/// A footswitch can then start the circuit without a thump, and without solving on the audio thread.
class OperatingPoints {
 public:
  /// Turns each knob in turn away from `positions`, and leaves the simulator reset there. Not for the audio thread.
  OperatingPoints(circuit::Simulator& simulator, std::span<const float> positions);

  /// For Simulator::reset_to(), with the knobs at `positions`; valid until the next call. Where several knobs move the
  /// operating point, their shifts are added. Audio thread.
  std::span<const double> at(std::span<const float> positions) noexcept;

 private:
  struct Travel {
    int knob;
    float start;
    std::vector<std::vector<double>> states;  // At even steps from 0 to 1.
  };

  void add(const Travel& travel, float position, double sign) noexcept;

  std::vector<double> start_, blend_;
  std::vector<Travel> travels_;
};

}  // namespace reedbar::effects
