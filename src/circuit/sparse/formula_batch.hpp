#pragma once

#include <array>
#include <vector>

#include "circuit/devices/port.hpp"
#include "circuit/formula/formula.hpp"
#include "circuit/sparse/port_block.hpp"

namespace reedbar::circuit {

/// Formulas that differ only in their constants, as those of a subcircuit's uses do.
struct FormulaBatch : Batch {
  static constexpr int slopes_at_once = 3;  // A formula with more inputs is run again for the rest.

  struct Operand {
    Lanes scale, offset;
    int place;
  };

  struct Step {
    Operand a, b, c;
    Operation operation;
  };

  struct Value {
    Lanes value;
    std::array<Lanes, slopes_at_once> slopes;
  };

  struct RampLanes {
    Lanes offset, slope, low_corner, low_slope, high_corner, high_slope;
    Lanes present_offset;  // Of the line that the port is on.
  };

  enum class Shape { any, tanh, ramps } shape;  // See formula/shape.hpp.
  RampLanes ramps;
  Lanes tanh_unit_volts;  // That move its argument by 1.
  Operand result;
  Lanes tolerance, most_safe_share;
  std::vector<Step> steps;
  std::vector<Value> values;  // Room for working, laid out as a Formula's.
  int inputs;
  bool gentle;  // Made of sums, products and tanh alone.
};

/// Gives a lane the formula whose ports start there. Lane 0 comes first. Not for the audio thread.
void put(FormulaBatch& batch, int lane, const Port* ports);

}  // namespace reedbar::circuit
