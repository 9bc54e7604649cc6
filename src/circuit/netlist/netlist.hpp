#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "circuit/circuit.hpp"

namespace reedbar::circuit {

inline constexpr std::size_t max_netlist_bytes = 128 << 10;

struct Netlist {
  Circuit circuit;
  std::vector<std::string> warnings;  // Each a whole line, with its place.
};

/// Nodes that overrule what the netlist says or suggests. An empty one does not.
struct PortNames {
  std::string input, output;
};

/// Reads and checks a netlist's bytes, in any common encoding. `file` is its name in messages. A .ped file, or text
/// with an .output line, is in our own language; any other is SPICE. What it includes must have been put into it by
/// bundle_netlist(). Throws text::InputError with line, column and cause.
Netlist read_netlist(std::string_view bytes, const std::string& file, const PortNames& ports = {});

}  // namespace reedbar::circuit
