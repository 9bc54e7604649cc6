#pragma once

#include <string>

#include "circuit/circuit.hpp"
#include "cli/commands.hpp"

// What `circuit check`, `run` and `plot` share.
namespace reedbar::cli {

inline constexpr int default_circuit_rate = 48000;

/// Reads the netlist, prints its warnings on standard error, and turns its knobs as --set says.
/// Throws text::InputError.
circuit::Circuit load_circuit(const CircuitOptions& options);

/// The circuit's title, or its file's name.
std::string heading_of(const circuit::Circuit& circuit);

/// A knob's position as the user would set it: "0.5", or "on" for a switch.
std::string position_of(const circuit::Knob& knob);

void warn(const std::string& file, const std::string& message);

}  // namespace reedbar::cli
