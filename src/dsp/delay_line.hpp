#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

namespace reedbar::dsp {

/// Where a delayed sound meets the direct one, a few samples decide whether a note is raised or cancelled. So a fixed
/// delay is chosen in samples at this rate, and is matched as nearly as can be at any other.
inline constexpr float reference_rate = 48000;

inline std::size_t same_delay_at(double sample_rate, std::size_t reference_samples) noexcept {
  return static_cast<std::size_t>(std::lround(static_cast<double>(reference_samples) * sample_rate / reference_rate));
}

/// A ring of past samples. Construct it off the audio thread; every other call is real-time safe.
template <typename Sample = float>
class DelayLine {
 public:
  explicit DelayLine(std::size_t max_delay_samples) : ring_(max_delay_samples + 1) {}

  void push(Sample sample) noexcept {
    ring_[next_] = sample;
    advance(1);
  }

  /// The sample pushed `delay_samples` pushes ago, from 1 (the newest) to the maximum.
  /// Reading before each push therefore delays a signal by `delay_samples`.
  Sample read(std::size_t delay_samples) const noexcept {
    return delay_samples <= pushes_ ? ring_[index_of(delay_samples)] : Sample{};
  }

  template <std::size_t length>
  void push(const std::array<Sample, length>& block) noexcept {
    if (next_ + length <= ring_.size()) {
      std::memcpy(&ring_[next_], block.data(), sizeof block);
      advance(length);
    } else {
      for (const Sample sample : block) push(sample);
    }
  }

  /// Fills the block with what read() would give before each of the next pushes. The delay is at least its length.
  template <std::size_t length>
  void read(std::size_t delay_samples, std::array<Sample, length>& block) const noexcept {
    const std::size_t start = index_of(delay_samples);
    if (delay_samples <= pushes_ && start + length <= ring_.size()) {
      std::memcpy(block.data(), &ring_[start], sizeof block);
    } else if (delay_samples >= pushes_ + length) {
      block.fill(Sample{});
    } else {
      for (std::size_t i = 0; i < length; ++i) block[i] = read(delay_samples - i);
    }
  }

  /// Forgets the past in constant time, however long the line is.
  void clear() noexcept { pushes_ = 0; }

 private:
  std::size_t index_of(std::size_t delay_samples) const noexcept {
    return next_ - delay_samples + (delay_samples > next_ ? ring_.size() : 0);
  }

  void advance(std::size_t samples) noexcept {
    pushes_ += samples;
    next_ += samples;
    if (next_ == ring_.size()) next_ = 0;
  }

  std::vector<Sample> ring_;  // No longer than it must be: a power of two would nearly double an echo's memory.
  std::size_t next_ = 0;
  std::uint64_t pushes_ = 0;  // Since the last clear; older samples read as silence.
};

}  // namespace reedbar::dsp
