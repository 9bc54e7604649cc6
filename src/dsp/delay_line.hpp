#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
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

  template <std::size_t length>
  void push(const std::array<Sample, length>& block) noexcept {
    if (const std::size_t start = next_ & mask_; start + length <= ring_.size()) {
      std::memcpy(&ring_[start], block.data(), sizeof block);
      next_ += length;
    } else {
      for (const Sample sample : block) push(sample);
    }
  }

  /// Fills the block with what read() would give before each of the next pushes. The delay is at least its length.
  template <std::size_t length>
  void read(std::size_t delay_samples, std::array<Sample, length>& block) const noexcept {
    const std::size_t start = (next_ - delay_samples) & mask_;
    if (delay_samples <= next_ && start + length <= ring_.size()) {
      std::memcpy(block.data(), &ring_[start], sizeof block);
    } else if (delay_samples >= next_ + length) {
      block.fill(Sample{});
    } else {
      for (std::size_t i = 0; i < length; ++i) block[i] = read(delay_samples - i);
    }
  }

  /// Forgets the past in constant time, however long the line is.
  void clear() noexcept { next_ = 0; }

 private:
  std::vector<Sample> ring_;
  std::uint64_t mask_;
  std::uint64_t next_ = 0;  // Pushes since the last clear; older samples read as silence.
};

}  // namespace reedbar::dsp
