#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "circuit/netlist/netlist.hpp"
#include "circuit/simulator.hpp"
#include "text/input_error.hpp"

// Any bytes are either refused, or give a circuit that plays finite audio.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace reedbar;
  try {
    const auto netlist = circuit::read_netlist({reinterpret_cast<const char*>(data), size}, "fuzz.ped");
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
