#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

#include "server/doctor/stopwatch.hpp"

// The blocks that `reedbar bench` times.
namespace reedbar::cli::timing {

inline constexpr int sample_rate = 48000;
inline constexpr int block_frames = 64;
inline constexpr int blocks_per_second = sample_rate / block_frames;

struct BlockCost {
  double mean_ns, dearest_ns;  // Of each block's least time: the work itself.
  double percentile_ns,
      worst_ns;  // Of every time taken, interruptions and cold caches included: the 99.9th, and the top.
};

inline BlockCost block_cost(const std::vector<std::vector<double>>& seconds_by_run) {
  const std::vector<double> least = server::least_of_runs(seconds_by_run);
  std::vector<double> all;
  for (const std::vector<double>& run : seconds_by_run) all.insert(all.end(), run.begin(), run.end());
  std::sort(all.begin(), all.end());
  return {1e9 * std::reduce(least.begin(), least.end()) / static_cast<double>(least.size()),
          1e9 * std::ranges::max(least), 1e9 * all[all.size() - 1 - all.size() / 1000], 1e9 * all.back()};
}

inline BlockCost time_blocks(int blocks, const std::function<void()>& restart, const std::function<void(int)>& play) {
  return block_cost(server::block_seconds_by_run(blocks, restart, play));
}

}  // namespace reedbar::cli::timing
