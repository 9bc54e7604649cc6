#pragma once

#include <string>

#include "circuit/netlist/netlist.hpp"
#include "circuit/simulator.hpp"
#include "support/signal.hpp"

// A test bench for circuits whose input is the node `in` and whose output is `out`.
namespace reedbar::test {

inline constexpr double bench_rate = 48000;

inline circuit::Circuit wired(const std::string& parts) {
  return circuit::read_netlist(".input in\n.output out\n" + parts + "\n", "bench.ped").circuit;
}

inline circuit::Simulator simulator_for(const std::string& parts, int oversampling = 1, double rate = bench_rate) {
  return {wired(parts), {.sample_rate = rate, .oversampling = oversampling}};
}

/// The output, less its bias.
inline Audio play(circuit::Simulator& simulator, Audio audio) {
  simulator.process(audio.data(), static_cast<int>(audio.size()));
  for (float& volts : audio) volts -= static_cast<float>(simulator.resting_output_volts());
  return audio;
}

inline Audio mixed(Audio first, const Audio& second) {
  for (std::size_t i = 0; i < first.size(); ++i) first[i] += second.at(i);
  return first;
}

}  // namespace reedbar::test
