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
  double mean_ns, worst_ns;
};

inline BlockCost time_blocks(int blocks, const std::function<void()>& restart, const std::function<void(int)>& play) {
  const std::vector<double> seconds = server::least_block_seconds(blocks, restart, play);
  return {1e9 * std::reduce(seconds.begin(), seconds.end()) / blocks, 1e9 * std::ranges::max(seconds)};
}

}  // namespace reedbar::cli::timing
