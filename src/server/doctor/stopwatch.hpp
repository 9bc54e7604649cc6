#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <limits>
#include <vector>

#include "server/timing.hpp"

// How `reedbar doctor` and the benchmarks take their times. Not for the audio thread.
namespace reedbar::server {

inline double seconds_for(const std::function<void()>& work) {
  const auto start = Clock::now();
  work();
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// Plays the blocks several times. Every run does the same work, so a block's least time is the one that nothing
/// interrupted.
inline std::vector<double> least_block_seconds(int blocks, const std::function<void()>& restart,
                                               const std::function<void(int)>& play) {
  constexpr int runs = 5;
  std::vector<double> seconds(blocks, std::numeric_limits<double>::infinity());
  for (int run = 0; run < runs; ++run) {
    restart();
    for (int block = 0; block < blocks; ++block) {
      seconds[block] = std::min(seconds[block], seconds_for([&] { play(block); }));
    }
  }
  return seconds;
}

}  // namespace reedbar::server
