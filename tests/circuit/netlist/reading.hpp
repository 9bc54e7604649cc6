#pragma once

#include <string>

#include "circuit/netlist/netlist.hpp"
#include "text/input_error.hpp"

namespace reedbar::test {

/// Reads `lines`, which come first, with a divider from `in` to `out` and the ports after them.
inline circuit::Netlist read_with_divider(const std::string& lines) {
  return circuit::read_netlist(lines + "\nR98 in out 1k\nR99 out 0 1k\n.input in\n.output out\n", "t.ped");
}

inline std::string all_warnings(const circuit::Netlist& netlist) {
  std::string joined;
  for (const std::string& warning : netlist.warnings) joined += warning + '\n';
  return joined;
}

}  // namespace reedbar::test
