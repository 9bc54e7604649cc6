#pragma once

#include <array>
#include <cstddef>

// The acoustics of the feedback delay network: what its settings mean for each line. Any thread may call these.
namespace reedbar::dsp {

struct FdnSettings {
  float decay_seconds = 1.8F;  // For the midrange to fall by 60 dB.
  float size = 0.5F;           // 0 to 1, from a booth to a hall.
  float damping = 0.3F;        // 0 to 1: how much sooner the treble dies.

  bool operator==(const FdnSettings&) const = default;
};

struct FdnRoom {
  static constexpr std::size_t line_count = 16;

  FdnRoom() = default;
  FdnRoom(const FdnSettings& settings, float sample_rate) noexcept;

  static std::size_t samples_in(float milliseconds, float sample_rate) noexcept;

  /// The line's length at full size.
  static std::size_t longest_delay_samples(std::size_t line, float sample_rate) noexcept;

  /// The length of the line's all-pass, which smears every trip round it so that no echo repeats exactly.
  static std::size_t smear_samples(std::size_t line, float sample_rate) noexcept;

  std::array<std::size_t, line_count> delay_samples{};
  std::array<float, line_count> gain{};
  std::array<float, line_count> damping_pole{};
  float input_gain = 0;  // Makes the reverberation as strong as its input.
};

}  // namespace reedbar::dsp
