#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <limits>
#include <numeric>
#include <vector>

// How `reedbar bench` takes its times.
namespace reedbar::cli::timing {

inline constexpr int sample_rate = 48000;
inline constexpr int block_frames = 64;
inline constexpr int blocks_per_second = sample_rate / block_frames;

struct BlockCost {
  double mean_ns, worst_ns;
};

inline double nanoseconds_for(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count();
}

/// Plays the blocks several times. Every run does the same work, so a block's least time is the one that nothing
/// interrupted.
inline BlockCost time_blocks(int blocks, const std::function<void()>& restart, const std::function<void(int)>& play) {
  constexpr int runs = 5;
  std::vector<double> block_ns(blocks, std::numeric_limits<double>::infinity());
  for (int run = 0; run < runs; ++run) {
    restart();
    for (int block = 0; block < blocks; ++block) {
      block_ns[block] = std::min(block_ns[block], nanoseconds_for([&] { play(block); }));
    }
  }
  return {std::reduce(block_ns.begin(), block_ns.end()) / blocks, std::ranges::max(block_ns)};
}

}  // namespace reedbar::cli::timing
