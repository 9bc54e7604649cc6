#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "circuit/import/sheet.hpp"

namespace reedbar::circuit {

/// One part of an LTspice schematic.
struct LtSymbol {
  std::string name;  // Such as "res" or "Opamps/LT1211".
  Point origin;
  std::string orientation;
  int line;
  std::map<std::string, std::string> attributes;  // By keys in lower case. "prefix" is SPICE's letter.
  std::vector<Point> pins;                        // In SPICE's order.
  std::vector<Point> unused_pins;                 // An op-amp's compensation.
};

struct LtDrawing {
  std::vector<LtSymbol> symbols;
  std::string directives;
};

/// The wires, pins and net names go onto `sheet`. A symbol's .asy file is looked for beside the schematic, and then
/// LTspice's common ones are known. Throws text::InputError.
LtDrawing read_ltspice_drawing(std::string_view drawing, const IncludeReader& read, Sheet& sheet);

}  // namespace reedbar::circuit
