#pragma once

#include <cstdint>

#include "circuit/model/network.hpp"

// An op-amp is a source of gain · (V+ − V−), its demand, held between the rails, behind the output resistance.
// In each of those three regions the circuit around it is linear, so it needs no place in Newton's method:
// reaching a rail is a rank-one change to the model. One with a bandwidth and a slew rate is two such stages.
namespace reedbar::circuit {

enum class Region : std::uint8_t { linear, low, high };

/// Not for the audio thread.
void connect_op_amp(Network& network, const OpAmp& op_amp);

/// The region in which that demand lies. Any thread.
inline Region region_for(const OpAmpModel& model, double demand_volts) noexcept {
  if (demand_volts > model.high_rail_volts) return Region::high;
  return demand_volts < model.low_rail_volts ? Region::low : Region::linear;
}

struct DemandRange {
  double lowest_volts, highest_volts;
};

/// The demands for which an op-amp stays in that region. Any thread.
inline DemandRange demand_range(const OpAmpModel& model, Region region) noexcept {
  // Keeps an op-amp that rests exactly on a rail from changing its region with every rounding error.
  constexpr double margin_volts = 1e-9;
  if (region == Region::low) return {-unbounded, model.low_rail_volts + margin_volts};
  if (region == Region::high) return {model.high_rail_volts - margin_volts, unbounded};
  return {model.low_rail_volts - margin_volts, model.high_rail_volts + margin_volts};
}

/// The region to try once the demand has left the present one. An op-amp whose positive feedback has a loop gain
/// above 1, as in a Schmitt trigger, cannot rest between the rails. Any thread.
inline Region next_region(const OpAmpModel& model, Region present, double demand_volts, bool regenerative) noexcept {
  if (present == Region::linear) return region_for(model, demand_volts);
  if (!regenerative) return Region::linear;
  return present == Region::high ? Region::low : Region::high;
}

}  // namespace reedbar::circuit
