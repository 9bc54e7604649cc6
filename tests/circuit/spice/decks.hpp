#pragma once

#include <array>
#include <complex>
#include <map>
#include <string>

#include "circuit/bench.hpp"
#include "circuit/netlist/bundle.hpp"
#include "circuit/netlist/reading.hpp"

namespace reedbar::test {

/// A SPICE deck, whose title is put in front of `lines`.
inline circuit::Netlist read_deck(const std::string& lines, const circuit::PortNames& ports = {}) {
  return circuit::read_netlist("A title\n" + lines + "\n", "t.cir", ports);
}

/// The same, with a source on the node `in`.
inline circuit::Netlist read_driven(const std::string& lines) { return read_deck("Vin in 0 AC 1\n" + lines); }

inline double gain_db(const circuit::Circuit& circuit, double hz = 1000) {
  return db(std::abs(circuit::Simulator(circuit, {}).response(std::array{hz})[0]));
}

inline double resting_volts(const circuit::Circuit& circuit) {
  return circuit::Simulator(circuit, {}).resting_output_volts();
}

inline std::string knob_names(const circuit::Circuit& circuit) {
  std::string names;
  for (const circuit::Knob& knob : circuit.knobs) names += (names.empty() ? "" : " ") + knob.name;
  return names;
}

inline circuit::Circuit turned(circuit::Circuit circuit, int knob, double position) {
  circuit.knobs.at(knob).position = position;
  return circuit;
}

/// The pattern with each @ replaced by `word`.
inline std::string with_word(std::string pattern, const std::string& word) {
  for (std::size_t at = 0; (at = pattern.find('@', at)) != std::string::npos; at += word.size()) {
    pattern.replace(at, 1, word);
  }
  return pattern;
}

/// A folder that holds those files.
inline circuit::IncludeReader folder_of(std::map<std::string, std::string> files) {
  return [files = std::move(files)](const std::string& name) {
    return files.contains(name) ? std::optional(files.at(name)) : std::nullopt;
  };
}

}  // namespace reedbar::test
