#pragma once

#include <cstdint>

#include "circuit/model/network.hpp"

// An op-amp is a source of gain · (V+ − V−), its demand, held between the rails, behind the output resistance.
// On each of those three straight pieces the circuit around it is linear, so it needs no place in Newton's method:
// reaching a rail is a rank-one change to the model.
namespace reedbar::circuit {

enum class Swing : std::uint8_t { linear, low, high };

/// Not for the audio thread.
void connect_op_amp(Network& network, const OpAmp& op_amp);

/// The piece of the law on which that demand lies. Any thread.
inline Swing swing_for(const OpAmpModel& model, double demand_volts) noexcept {
  if (demand_volts > model.high_rail_volts) return Swing::high;
  return demand_volts < model.low_rail_volts ? Swing::low : Swing::linear;
}

/// The piece to try once the demand has left the present one. An op-amp whose positive feedback has a loop gain
/// above 1, as in a Schmitt trigger, cannot rest between the rails. Any thread.
inline Swing next_swing(const OpAmpModel& model, Swing present, double demand_volts, bool regenerative) noexcept {
  if (present == Swing::linear) return swing_for(model, demand_volts);
  if (!regenerative) return Swing::linear;
  return present == Swing::high ? Swing::low : Swing::high;
}

}  // namespace reedbar::circuit
