#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "circuit/netlist/bundle.hpp"
#include "circuit/netlist/netlist.hpp"

namespace reedbar::circuit {

inline constexpr std::size_t max_schematic_bytes = 2 << 20;

/// A LiveSPICE or LTspice schematic as a netlist in our own language that needs no other file. `read` gives the symbols
/// and libraries that an LTspice schematic names, and `ports` its input and output. Throws text::InputError.
std::string import_schematic(std::string_view bytes, const std::string& file, const IncludeReader& read,
                             const PortNames& ports = {});

}  // namespace reedbar::circuit
