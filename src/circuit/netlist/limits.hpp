#pragma once

#include <cstddef>

// What one netlist may hold, with its subcircuits written out. A Big Muff has 25 nodes, 45 parts and 8 nonlinear
// devices.
namespace reedbar::circuit::limits {

inline constexpr std::size_t nodes = 512;
inline constexpr std::size_t parts = 2000;
inline constexpr std::size_t models = 256;
inline constexpr std::size_t nonlinear_devices = 128;
inline constexpr std::size_t moving_parts = 32;  // Pots, switches and resistors on an LFO.
inline constexpr std::size_t knobs = 32;
inline constexpr std::size_t lfos = 16;
inline constexpr std::size_t delays_and_reverbs = 8;
inline constexpr double delay_seconds = 10;
inline constexpr std::size_t word_bytes = 100;
inline constexpr std::size_t statement_words = 200;
inline constexpr std::size_t spice_card_words = 2000;
inline constexpr std::size_t subcircuit_depth = 16;
inline constexpr std::size_t subcircuit_instances = 500;
inline constexpr std::size_t words_in_all_instances = 200000;
inline constexpr std::size_t formula_bytes = 2000;   // In our own language.
inline constexpr std::size_t formula_nesting = 128;  // A bracket counts twice.
inline constexpr std::size_t formula_depth = 256;
inline constexpr std::size_t formula_terms = 10000;
inline constexpr std::size_t formula_terms_in_all = 200000;
inline constexpr std::size_t warnings = 20;  // Further ones are left out.

}  // namespace reedbar::circuit::limits
