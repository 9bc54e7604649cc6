#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "engine/unit.hpp"

namespace reedbar {

/// The groups that have units, in the order that the sound meets them with these values. For the panels.
std::vector<Group> groups_in_signal_order(const ParameterValues& values);

/// Runs units of the list in the order of the sound's path. A unit that is off costs nothing. Keeps the contract of
/// dsp::ControlClock, with the settings given to configure().
class Pedalboard {
 public:
  /// With the units of those groups, or with all if none is named.
  Pedalboard(double sample_rate, dsp::Latency latency, std::span<const Group> groups = {},
             effects::Watchable watchable = effects::Watchable::no);

  void configure(Controls controls) noexcept;

  /// Whether, as configured, the expression pedal works a circuit's knob.
  bool takes_expression() const noexcept { return takes_expression_; }

  void reset() noexcept;
  void tick() noexcept;

  /// Takes mono audio in `left`, and writes both sides. If asked to `listen`, it returns whether there was any sound
  /// before or after any unit: an echo may still be running behind a closed volume pedal.
  bool process(float* left, float* right, int frames, bool listen) noexcept;

  /// For how long a tail may be silent and then sound again.
  double longest_gap_seconds() const noexcept;
  std::uint32_t faults() const noexcept;

 private:
  struct Row {
    std::unique_ptr<Unit> unit;
    unsigned always;      // With a fixed latency, even a unit that is off delays the sound in its place.
    unsigned places = 0;  // In this tick.
  };

  std::vector<Row> rows_;
  std::vector<Row*> running_;  // Has room for all.
  bool takes_expression_ = false;
};

}  // namespace reedbar
