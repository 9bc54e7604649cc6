#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "dsp/delay_line.hpp"
#include "dsp/fdn_room.hpp"

namespace reedbar::dsp {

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
  static constexpr std::size_t line_count = FdnRoom::line_count;
  static constexpr std::size_t pair_count = line_count / 2;
  using Block = std::array<float, block_samples>;
  using Lines = std::array<Block, line_count>;

  struct AllPass {
    explicit AllPass(std::size_t samples) : line(samples), delay_samples(samples) {}
    Block pass(Block block) noexcept;
    Block pass_by_samples(Block block) noexcept;

    DelayLine<> line;
    std::size_t delay_samples;
  };

  void run_block() noexcept;
  void listen() noexcept;
  Block advance_crossfade() noexcept;
  void read(Lines& lines, const Block* previous_shares) const noexcept;
  void feed(Lines& lines, const Block& input, const Block* previous_shares) const noexcept;
  void damp(Lines& lines) noexcept;
  void stir(Lines& lines) noexcept;

  float sample_rate_;
  std::size_t lead_samples_;
  DelayLine<> lead_;  // Ahead of the diffusers.
  std::vector<DelayLine<>> lines_;
  std::vector<AllPass> smears_;  // One for each line.
  std::vector<AllPass> diffusers_;
  FdnSettings wanted_;
  FdnSettings settings_;
  FdnRoom room_;
  FdnRoom previous_room_;
  float previous_share_ = 0.0F;  // Falls from 1 to 0 during a crossfade.
  std::array<float, line_count> damped_{};
  std::array<float, pair_count> cosine_{}, sine_{};
  Lines heard_{};  // What the lines give in this block.
  Block previous_shares_{};
  bool crossfading_ = false;
  Block input_{}, left_{}, right_{};
  std::size_t position_ = 0;
};

}  // namespace reedbar::dsp
