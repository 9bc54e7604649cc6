#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace reedbar::dsp {

/// A ring of past samples. Construct it off the audio thread; every other call is real-time safe.
template <typename Sample = float>
class DelayLine {
 public:
  explicit DelayLine(std::size_t max_delay_samples)
      : ring_(std::bit_ceil(max_delay_samples + 1)), mask_(ring_.size() - 1) {}

  void push(Sample sample) noexcept {
    ring_[next_ & mask_] = sample;
    ++next_;
  }

  /// The sample pushed `delay_samples` pushes ago, from 1 (the newest) to the maximum.
  /// Reading before each push therefore delays a signal by `delay_samples`.
  Sample read(std::size_t delay_samples) const noexcept {
    return delay_samples <= next_ ? ring_[(next_ - delay_samples) & mask_] : Sample{};
  }

  /// Forgets the past in constant time, however long the line is.
  void clear() noexcept { next_ = 0; }

 private:
  std::vector<Sample> ring_;
  std::uint64_t mask_;
  std::uint64_t next_ = 0;  // Pushes since the last clear; older samples read as silence.
};

}  // namespace reedbar::dsp
