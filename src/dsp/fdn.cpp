#include "dsp/fdn.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/s_curve.hpp"
#include "dsp/units.hpp"

namespace reedbar::dsp {
namespace {

// Schroeder all-passes turn a hammer's click into a burst before it reaches the lines. They are
// short and weak enough that their own ringing is over well before the shortest tail.
constexpr std::array<float, 5> diffuser_ms{0.83F, 1.63F, 2.93F, 5.27F, 8.93F};
constexpr float all_pass_gain = 0.6F;
constexpr std::size_t reference_lead_samples = 32;

// Turning each pair of lines slowly keeps the matrix orthogonal but moves the network's modes, so
// none can stand out and ring (Schlecht and Habets, 2015).
constexpr std::array<float, 8> turn_hz{0.11F, -0.157F, 0.199F, -0.241F, 0.283F, -0.331F, 0.379F, -0.421F};

// Each of these has a flat Hadamard spectrum: it weighs all lines equally, both before and after they are mixed. An
// output that favoured one line would repeat at that line's length. Left and right are orthogonal.
using Signs = std::array<float, 16>;
constexpr Signs input_signs{1, 1, 1, -1, 1, 1, 1, -1, 1, 1, 1, -1, -1, -1, -1, 1};
constexpr Signs left_signs{1, 1, 1, 1, 1, -1, 1, -1, 1, 1, -1, -1, 1, -1, -1, 1};
constexpr Signs right_signs{1, -1, -1, 1, 1, 1, -1, -1, -1, 1, -1, 1, -1, -1, -1, -1};

constexpr float shortest_decay_seconds = 0.4F;
constexpr float longest_decay_seconds = 8.0F;
constexpr float golden_angle = 2.39996F;
constexpr float crossfade_seconds = 0.05F;
constexpr float hadamard_scale = 0.25F;  // 1 / sqrt(16)

template <class Block>
Block signed_sum(const std::array<Block, 16>& lines, const Signs& signs) {
  Block sum{};
  for (std::size_t line = 0; line < lines.size(); ++line) {
    for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += signs[line] * lines[line][i];
  }
  return sum;
}

template <class Block>
void blend(Block& block, const Block& other, const Block& other_shares) {
  for (std::size_t i = 0; i < block.size(); ++i) block[i] += other_shares[i] * (other[i] - block[i]);
}

/// Four-point Hadamard transforms, each across four lines `stride` apart. Strides of 1 and 4 make the sixteen-point
/// one.
template <std::size_t stride, std::size_t length>
void mix_fours(std::array<std::array<float, length>, 16>& lines) {
  for (std::size_t group = 0; group < 4; ++group) {
    auto* const four = &lines[group * (4 / stride)];
    for (std::size_t i = 0; i < length; ++i) {
      const float upper_sum = four[0][i] + four[stride][i];
      const float upper_difference = four[0][i] - four[stride][i];
      const float lower_sum = four[2 * stride][i] + four[3 * stride][i];
      const float lower_difference = four[2 * stride][i] - four[3 * stride][i];
      four[0][i] = upper_sum + lower_sum;
      four[stride][i] = upper_difference + lower_difference;
      four[2 * stride][i] = upper_sum - lower_sum;
      four[3 * stride][i] = upper_difference - lower_difference;
    }
  }
}

}  // namespace

Fdn::Fdn(double sample_rate, const FdnSettings& settings)
    : sample_rate_(static_cast<float>(sample_rate)),
      lead_samples_(same_delay_at(sample_rate, reference_lead_samples)),
      lead_(lead_samples_ + block_samples),
      wanted_(settings) {
  for (std::size_t line = 0; line < line_count; ++line) {
    lines_.emplace_back(FdnRoom::longest_delay_samples(line, sample_rate_));
    smears_.emplace_back(FdnRoom::smear_samples(line, sample_rate_));
  }
  for (const float milliseconds : diffuser_ms) diffusers_.emplace_back(FdnRoom::samples_in(milliseconds, sample_rate_));
  clear();
}

float Fdn::decay_seconds(float decay) noexcept {
  return shortest_decay_seconds *
         std::pow(longest_decay_seconds / shortest_decay_seconds, std::clamp(decay, 0.0F, 1.0F));
}

void Fdn::clear() noexcept {
  for (auto& line : lines_) line.clear();
  for (auto& smear : smears_) smear.line.clear();
  for (auto& diffuser : diffusers_) diffuser.line.clear();
  lead_.clear();
  heard_ = {};
  crossfading_ = false;
  settings_ = wanted_;
  room_ = FdnRoom(settings_, sample_rate_);
  previous_share_ = 0.0F;
  damped_.fill(0.0F);
  // Unturned, the matrix is symmetric: each path and its reverse would then add in phase, as one louder echo.
  for (std::size_t pair = 0; pair < pair_count; ++pair) {
    const float radians = golden_angle * static_cast<float>(pair + 1);
    cosine_[pair] = std::cos(radians);
    sine_[pair] = std::sin(radians);
  }
  input_ = left_ = right_ = {};
  position_ = 0;
}

// For a delay that is shorter than a block, as some are at low rates.
Fdn::Block Fdn::AllPass::pass_by_samples(Block block) noexcept {
  for (float& sample : block) {
    const float delayed = line.read(delay_samples), stored = sample + all_pass_gain * delayed;
    sample = delayed - all_pass_gain * stored;
    line.push(stored);
  }
  return block;
}

Fdn::Block Fdn::AllPass::pass(Block block) noexcept {
  if (delay_samples < block_samples) return pass_by_samples(block);
  Block delayed, stored;
  line.read(delay_samples, delayed);
  for (std::size_t i = 0; i < block_samples; ++i) {
    stored[i] = block[i] + all_pass_gain * delayed[i];
    block[i] = delayed[i] - all_pass_gain * stored[i];
  }
  line.push(stored);
  return block;
}

/// The previous room's share of each sample of this block.
Fdn::Block Fdn::advance_crossfade() noexcept {
  Block shares;
  for (float& share : shares) {
    previous_share_ = std::max(0.0F, previous_share_ - 1.0F / (crossfade_seconds * sample_rate_));
    share = s_curve(previous_share_);
  }
  return shares;
}

void Fdn::read(Lines& lines, const Block* previous_shares) const noexcept {
  for (std::size_t line = 0; line < line_count; ++line) {
    Block now;
    lines_[line].read(room_.delay_samples[line], now);
    if (previous_shares != nullptr) {
      Block previous;
      lines_[line].read(previous_room_.delay_samples[line], previous);
      blend(now, previous, *previous_shares);
    }
    lines[line] = now;
  }
}

/// Adds the input and takes each line's loss. As that is done on the way in, a change of decay time leaves the loudness
/// of what the lines already hold alone.
void Fdn::feed(Lines& lines, const Block& input, const Block* previous_shares) const noexcept {
  for (std::size_t line = 0; line < line_count; ++line) {
    const auto fed = [&](const FdnRoom& room) {
      const float loop_gain = hadamard_scale * room.gain[line];
      const float input_gain = input_signs[line] * room.input_gain * room.gain[line];
      Block sum;
      for (std::size_t i = 0; i < block_samples; ++i) sum[i] = loop_gain * lines[line][i] + input_gain * input[i];
      return sum;
    };
    Block now = fed(room_);
    if (previous_shares != nullptr) blend(now, fed(previous_room_), *previous_shares);
    lines[line] = now;
  }
}

void Fdn::damp(Lines& lines) noexcept {
  std::array<float, line_count> poles, damped = damped_;
  for (std::size_t line = 0; line < line_count; ++line) {
    const float pole = room_.damping_pole[line];
    poles[line] = pole + previous_share_ * (previous_room_.damping_pole[line] - pole);
  }
  // Each filter waits on its own last output, so all sixteen take their steps together.
  for (std::size_t i = 0; i < block_samples; ++i) {
#pragma GCC unroll 16
    for (std::size_t line = 0; line < line_count; ++line) {
      lines[line][i] = damped[line] = lines[line][i] + poles[line] * (damped[line] - lines[line][i]);
    }
  }
  damped_ = damped;
}

void Fdn::stir(Lines& lines) noexcept {
  for (std::size_t pair = 0; pair < pair_count; ++pair) {
    const float cosine = cosine_[pair];
    const float sine = sine_[pair];
    const float radians = static_cast<float>(two_pi) * turn_hz[pair] / sample_rate_;
    auto* const ends = &lines[pair];
    for (int i = 0; i < int{block_samples}; ++i) {
      const float turned = radians * static_cast<float>(i);
      const float cosine_now = cosine - turned * sine;
      const float sine_now = sine + turned * cosine;
      const float first = ends[0][i];
      const float second = ends[pair_count][i];
      ends[0][i] = cosine_now * first - sine_now * second;
      ends[pair_count][i] = sine_now * first + cosine_now * second;
    }
    // Pulling the phasor back to unit length stops rounding from ever adding gain.
    const float shrink = 0.5F * (1.0F - cosine * cosine - sine * sine);
    cosine_[pair] += shrink * cosine - radians * block_samples * sine;
    sine_[pair] += shrink * sine + radians * block_samples * cosine;
  }
}

void Fdn::listen() noexcept {
  if (previous_share_ <= 0.0F && wanted_ != settings_) {
    settings_ = wanted_;
    previous_room_ = room_;
    room_ = FdnRoom(settings_, sample_rate_);
    previous_share_ = 1.0F;
  }
  crossfading_ = previous_share_ > 0.0F;
  if (crossfading_) previous_shares_ = advance_crossfade();
  read(heard_, crossfading_ ? &previous_shares_ : nullptr);
  left_ = signed_sum(heard_, left_signs);
  right_ = signed_sum(heard_, right_signs);
}

/// Feeds back the block that has just been heard, with its input, and reads the next.
void Fdn::run_block() noexcept {
  lead_.push(input_);
  lead_.read(lead_samples_ + block_samples, input_);
  Lines lines = heard_;
  mix_fours<1>(lines);
  mix_fours<4>(lines);
  stir(lines);
  for (AllPass& diffuser : diffusers_) input_ = diffuser.pass(input_);
  feed(lines, input_, crossfading_ ? &previous_shares_ : nullptr);
  damp(lines);
  for (std::size_t line = 0; line < line_count; ++line) lines_[line].push(smears_[line].pass(lines[line]));
  listen();
  position_ = 0;
}

}  // namespace reedbar::dsp
