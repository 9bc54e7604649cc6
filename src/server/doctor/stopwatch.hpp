#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <vector>

#include "server/timing.hpp"

// How `reedbar doctor` and the benchmarks take their times. Not for the audio thread.
namespace reedbar::server {

inline double seconds_for(const std::function<void()>& work) {
  const auto start = Clock::now();
  work();
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// Plays the blocks several times, and gives each run's times.
inline std::vector<std::vector<double>> block_seconds_by_run(int blocks, const std::function<void()>& restart,
                                                             const std::function<void(int)>& play) {
  constexpr int run_count = 5;
  std::vector<std::vector<double>> runs(run_count, std::vector<double>(blocks));
  for (std::vector<double>& seconds : runs) {
    restart();
    for (int block = 0; block < blocks; ++block) seconds[block] = seconds_for([&] { play(block); });
  }
  return runs;
}

/// Every run does the same work, so a block's least time is the one that nothing interrupted.
inline std::vector<double> least_of_runs(const std::vector<std::vector<double>>& runs) {
  std::vector<double> least = runs.front();
  for (const std::vector<double>& seconds : runs) {
    for (std::size_t block = 0; block < least.size(); ++block) least[block] = std::min(least[block], seconds[block]);
  }
  return least;
}

inline std::vector<double> least_block_seconds(int blocks, const std::function<void()>& restart,
                                               const std::function<void(int)>& play) {
  return least_of_runs(block_seconds_by_run(blocks, restart, play));
}

}  // namespace reedbar::server
