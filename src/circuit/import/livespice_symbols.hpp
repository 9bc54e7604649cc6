#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "circuit/import/sheet.hpp"

namespace reedbar::circuit {

/// One part of a LiveSPICE schematic. What is missing or wrong throws text::InputError.
struct LiveSymbol {
  std::string kind;  // Such as "Resistor".
  std::map<std::string, std::string> attributes;
  std::vector<Point> pins;  // In the order of our own line for it.

  std::string text(const std::string& key) const;

  /// Nothing if it is absent or infinite.
  std::optional<double> optional_number(const std::string& key) const;
  double number(const std::string& key) const;
};

/// The schematic's parts. Its wires, pins and net names go onto `sheet`.
std::vector<LiveSymbol> read_livespice_symbols(const std::string& xml, Sheet& sheet);

}  // namespace reedbar::circuit
