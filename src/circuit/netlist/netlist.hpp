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

/// Reads and checks a .ped file's bytes, in any common encoding. `file` is its name in messages.
/// Throws text::InputError with line, column and cause.
Netlist read_netlist(std::string_view bytes, const std::string& file);

}  // namespace reedbar::circuit
