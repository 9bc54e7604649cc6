#pragma once

#include <chrono>

namespace reedbar::stage {

/// Never the wall clock: a Pi's jumps by days when it finds a network.
using Clock = std::chrono::steady_clock;

/// Paces a chore in a loop that turns faster.
class Interval {
 public:
  explicit Interval(Clock::duration length) : length_(length) {}

  /// True at the first call, and then once in each interval.
  bool due(Clock::time_point now) {
    if (now < next_) return false;
    next_ = now + length_;
    return true;
  }

 private:
  Clock::duration length_;
  Clock::time_point next_{};
};

}  // namespace reedbar::stage
