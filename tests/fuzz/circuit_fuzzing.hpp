#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

#include "circuit/netlist/bundle.hpp"
#include "circuit/netlist/netlist.hpp"
#include "circuit/simulator.hpp"
#include "text/input_error.hpp"

namespace reedbar::test {

/// Any bytes are either refused, or give a circuit that plays finite audio. `netlist_of` takes them and a folder, in
/// which every file holds what follows the line "#library".
template <class Convert>
int fuzz_circuit(const std::uint8_t* data, std::size_t size, const std::string& file, Convert netlist_of) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const std::size_t cut = bytes.find("\n#library\n");
  const circuit::IncludeReader folder = [&](const std::string&) {
    return cut == std::string_view::npos ? std::nullopt : std::optional(std::string(bytes.substr(cut)));
  };
  try {
    const auto netlist = circuit::read_netlist(netlist_of(bytes.substr(0, cut), file, folder), file);
    if (netlist.circuit.nodes.size() > 16) return 0;  // Large circuits would slow the search.
    circuit::Simulator simulator(netlist.circuit, {.sample_rate = 8000});
    std::array<float, 16> volts{0.1F, 1, -1, 0.3F};
    simulator.process(volts.data(), volts.size());
    for (const float sample : volts) {
      if (!std::isfinite(sample)) std::abort();
    }
  } catch (const text::InputError& error) {
    if (error.cause().empty()) std::abort();
  }
  return 0;
}

}  // namespace reedbar::test
