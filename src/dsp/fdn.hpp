#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "dsp/delay_line.hpp"

namespace reedbar::dsp {

struct FdnSettings {
  float decay_seconds = 1.8F;  // For the midrange to fall by 60 dB.
  float size = 0.5F;           // 0 to 1, from a booth to a hall.
  float damping = 0.3F;        // 0 to 1: how much sooner the treble dies.

  bool operator==(const FdnSettings&) const = default;
};

/// A feedback delay network (Jot and Chaigne, 1991): sixteen lines that mix through an orthogonal
/// matrix, so that the losses in the lines alone set the decay. It gives only the reverberation,
/// about as loud as its input at any setting.
///
/// Construct it off the audio thread; every other call is real-time safe.
class Fdn {
 public:
  struct Frame {
    float left = 0.0F;
    float right = 0.0F;
  };

  explicit Fdn(double sample_rate, const FdnSettings& settings = {});

  /// What a netlist's `decay` means: 0.4 s at 0, 1.8 s at 0.5 and 8 s at 1.
  static float decay_seconds(float decay) noexcept;

  /// Crossfades to the new settings, with no click and no bend in pitch.
  void set(const FdnSettings& settings) noexcept { wanted_ = settings; }

  /// Silences the tail and takes up the last settings at once, in constant time.
  void clear() noexcept;

  /// One sample in; two uncorrelated channels out. A mono user takes either.
  Frame process(float input) noexcept {
    if (position_ == block_samples) run_block();
    input_[position_] = input;
    const Frame output{left_[position_], right_[position_]};
    ++position_;
    return output;
  }

 private:
  // No line is shorter than a block, so a block's output is known before its input, and every loop can run along time.
  static constexpr std::size_t block_samples = 32;
  static constexpr std::size_t line_count = 16;
  static constexpr std::size_t pair_count = line_count / 2;
  using Block = std::array<float, block_samples>;
  using Lines = std::array<Block, line_count>;

  /// What the settings mean for each line.
  struct Room {
    std::array<std::size_t, line_count> delay_samples{};
    std::array<float, line_count> gain{};
    std::array<float, line_count> damping_pole{};
    float input_gain = 0.0F;
  };

  struct AllPass {
    explicit AllPass(std::size_t samples) : line(samples), delay_samples(samples) {}
    Block pass(Block block) noexcept;

    DelayLine<> line;
    std::size_t delay_samples;
  };

  std::size_t to_samples(float milliseconds) const noexcept;
  Room design(const FdnSettings& settings) const noexcept;
  void run_block() noexcept;
  Block advance_crossfade() noexcept;
  void read(Lines& lines, const Block* previous_shares) const noexcept;
  void feed(Lines& lines, const Block& input, const Block* previous_shares) const noexcept;
  void damp(Lines& lines) noexcept;
  void stir(Lines& lines) noexcept;

  float sample_rate_;
  std::vector<DelayLine<>> lines_;
  std::vector<AllPass> smears_;  // One for each line.
  std::vector<AllPass> diffusers_;
  FdnSettings wanted_;
  FdnSettings settings_;
  Room room_;
  Room previous_room_;
  float previous_share_ = 0.0F;  // Falls from 1 to 0 during a crossfade.
  std::array<float, line_count> damped_{};
  std::array<float, pair_count> cosine_{}, sine_{};
  Block input_{}, left_{}, right_{};
  std::size_t position_ = 0;
};

}  // namespace reedbar::dsp
