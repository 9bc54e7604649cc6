#include "dsp/fdn.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/units.hpp"

namespace reedbar::dsp {
namespace {

// The lines at full size: roughly geometric, with no simple ratios, and long ones paired with short.
constexpr std::array<float, 16> line_ms{31.3F,  83.9F, 47.9F, 118.7F, 38.3F, 97.1F, 59.3F,  71.9F,
                                        108.1F, 43.1F, 77.3F, 34.7F,  65.9F, 53.3F, 127.9F, 89.9F};
constexpr float smallest_scale = 0.3F;

// Schroeder all-passes turn a hammer's click into a burst before it reaches the lines. They are
// short and weak enough that their own ringing is over well before the shortest tail.
constexpr std::array<float, 6> diffuser_ms{1.13F, 2.09F, 3.59F, 5.87F, 8.93F, 13.67F};
constexpr float diffuser_gain = 0.6F;

// Turning each pair of lines slowly keeps the matrix orthogonal but moves the network's modes, so
// none can stand out and ring (Schlecht and Habets, 2015). At these rates a held note does not wobble.
constexpr std::array<float, 8> turn_hz{0.071F, -0.097F, 0.127F, -0.151F, 0.179F, -0.211F, 0.233F, -0.269F};

// Signs with flat Hadamard spectra, orthogonal to each other: every line is fed and heard equally.
constexpr std::array<float, 16> input_signs{1, 1, 1, -1, 1, 1, 1, -1, 1, 1, 1, -1, -1, -1, -1, 1};
constexpr std::array<float, 16> left_signs{1, -1, 1, 1, 1, -1, 1, 1, -1, 1, -1, -1, 1, -1, 1, 1};
constexpr std::array<float, 16> right_signs{1, 1, -1, 1, -1, -1, 1, -1, 1, 1, -1, 1, 1, 1, -1, 1};

constexpr float shortest_decay_seconds = 0.4F;
constexpr float longest_decay_seconds = 8.0F;
constexpr float damping_hz = 4000.0F;
constexpr float most_damping = 5.0F;  // At `damping_hz` the decay is up to 1 + this times as fast.
constexpr float crossfade_seconds = 0.05F;
constexpr float hadamard_scale = 0.25F;  // 1 / sqrt(16)

std::size_t to_samples(float milliseconds, float sample_rate) {
  return std::max<std::size_t>(1, static_cast<std::size_t>(milliseconds * 1e-3F * sample_rate));
}

/// The pole of the one-pole low-pass that has unit gain at DC and `gain` at `radians` per sample.
float pole_for(float gain, float radians) {
  const float power = gain * gain;
  const float half_sine = std::sin(0.5F * radians);
  const float excess = 2.0F * power * half_sine * half_sine / std::max(1.0F - power, 1e-9F);
  return 1.0F / (1.0F + excess + std::sqrt(excess * (2.0F + excess)));
}

/// Four-point Hadamard transforms down the columns of a 4 x 4 square, which is left transposed.
/// Twice over, that is the sixteen-point transform.
std::array<float, 16> mix_columns(const std::array<float, 16>& square) {
  std::array<float, 16> mixed{};
  for (std::size_t column = 0; column < 4; ++column) {
    const float upper_sum = square[column] + square[column + 4];
    const float upper_difference = square[column] - square[column + 4];
    const float lower_sum = square[column + 8] + square[column + 12];
    const float lower_difference = square[column + 8] - square[column + 12];
    mixed[4 * column] = upper_sum + lower_sum;
    mixed[4 * column + 1] = upper_difference + lower_difference;
    mixed[4 * column + 2] = upper_sum - lower_sum;
    mixed[4 * column + 3] = upper_difference - lower_difference;
  }
  return mixed;
}

float dot(const std::array<float, 16>& lines, const std::array<float, 16>& signs) {
  std::array<float, 4> sums{};
  for (std::size_t line = 0; line < 4; ++line) {
    sums[line] = (lines[line] * signs[line] + lines[line + 4] * signs[line + 4]) +
                 (lines[line + 8] * signs[line + 8] + lines[line + 12] * signs[line + 12]);
  }
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

}  // namespace

Fdn::Fdn(double sample_rate, const FdnSettings& settings)
    : sample_rate_(static_cast<float>(sample_rate)), wanted_(settings) {
  for (const float milliseconds : line_ms) {
    lines_.emplace_back(to_samples(milliseconds, sample_rate_));
  }
  for (const float milliseconds : diffuser_ms) {
    const std::size_t samples = to_samples(milliseconds, sample_rate_);
    diffusers_.push_back({DelayLine<>(samples), samples});
  }
  for (std::size_t pair = 0; pair < pair_count; ++pair) {
    turn_rad_[pair] = static_cast<float>(two_pi * turn_hz[pair] / sample_rate);
  }
  clear();
}

float Fdn::decay_seconds(float decay) noexcept {
  return shortest_decay_seconds *
         std::pow(longest_decay_seconds / shortest_decay_seconds, std::clamp(decay, 0.0F, 1.0F));
}

void Fdn::clear() noexcept {
  for (auto& line : lines_) {
    line.clear();
  }
  for (auto& diffuser : diffusers_) {
    diffuser.line.clear();
  }
  settings_ = wanted_;
  room_ = design(settings_);
  previous_share_ = 0.0F;
  damped_.fill(0.0F);
  cosine_.fill(1.0F);
  sine_.fill(0.0F);
}

Fdn::Room Fdn::design(const FdnSettings& settings) const noexcept {
  const float scale = std::pow(smallest_scale, 1.0F - std::clamp(settings.size, 0.0F, 1.0F));
  const float nepers_per_sample =
      3.0F * std::numbers::ln10_v<float> / (std::max(settings.decay_seconds, 0.1F) * sample_rate_);
  const float treble_excess = most_damping * std::clamp(settings.damping, 0.0F, 1.0F);
  const auto damping_rad = static_cast<float>(two_pi * std::min(damping_hz / sample_rate_, 0.5F));

  Room room;
  float kept_power = 0.0F;
  for (std::size_t line = 0; line < line_count; ++line) {
    room.delay_samples[line] = to_samples(scale * line_ms[line], sample_rate_);
    const float nepers = nepers_per_sample * static_cast<float>(room.delay_samples[line]);
    room.gain[line] = std::exp(-nepers);
    room.damping_pole[line] = pole_for(std::exp(-nepers * treble_excess), damping_rad);
    kept_power += room.gain[line] * room.gain[line] / line_count;
  }
  // Each pass keeps this share of the power, so the echoes sum to kept / (1 - kept) of the input's.
  room.input_gain = hadamard_scale * std::sqrt((1.0F - kept_power) / kept_power);
  return room;
}

Fdn::Lines Fdn::read(const Room& room) const noexcept {
  Lines lines{};
  for (std::size_t line = 0; line < line_count; ++line) {
    lines[line] = room.gain[line] * lines_[line].read(room.delay_samples[line]);
  }
  return lines;
}

float Fdn::diffuse(float input) noexcept {
  for (auto& [line, delay_samples] : diffusers_) {
    const float delayed = line.read(delay_samples);
    const float stored = input + diffuser_gain * delayed;
    line.push(stored);
    input = delayed - diffuser_gain * stored;
  }
  return input;
}

/// The ends of the lines after their losses. Also scales `input` to suit the room.
Fdn::Lines Fdn::absorb(float& input) noexcept {
  Lines lines = read(room_);
  Lines poles = room_.damping_pole;
  float input_gain = room_.input_gain;
  if (previous_share_ > 0.0F) {
    const float share = previous_share_ * previous_share_ * (3.0F - 2.0F * previous_share_);
    const Lines previous = read(previous_room_);
    for (std::size_t line = 0; line < line_count; ++line) {
      lines[line] += share * (previous[line] - lines[line]);
      poles[line] += share * (previous_room_.damping_pole[line] - poles[line]);
    }
    input_gain += share * (previous_room_.input_gain - input_gain);
    previous_share_ -= 1.0F / (crossfade_seconds * sample_rate_);
  }
  for (std::size_t line = 0; line < line_count; ++line) {
    damped_[line] = lines[line] + poles[line] * (damped_[line] - lines[line]);
  }
  input *= input_gain;
  return damped_;
}

void Fdn::stir(Lines& lines) noexcept {
  for (std::size_t pair = 0; pair < pair_count; ++pair) {
    const float first = lines[pair];
    const float second = lines[pair + pair_count];
    lines[pair] = cosine_[pair] * first - sine_[pair] * second;
    lines[pair + pair_count] = sine_[pair] * first + cosine_[pair] * second;
  }
  for (std::size_t pair = 0; pair < pair_count; ++pair) {
    // Pulling the phasor back to unit length stops rounding from ever adding gain.
    const float cosine = cosine_[pair];
    const float sine = sine_[pair];
    const float shrink = 0.5F * (1.0F - cosine * cosine - sine * sine);
    cosine_[pair] = cosine + (shrink * cosine - turn_rad_[pair] * sine);
    sine_[pair] = sine + (shrink * sine + turn_rad_[pair] * cosine);
  }
}

Fdn::Frame Fdn::process(float input) noexcept {
  if (previous_share_ <= 0.0F && wanted_ != settings_) {
    settings_ = wanted_;
    previous_room_ = room_;
    room_ = design(settings_);
    previous_share_ = 1.0F;
  }
  float feed = diffuse(input);
  Lines lines = absorb(feed);
  const Frame output{dot(lines, left_signs), dot(lines, right_signs)};

  stir(lines);
  lines = mix_columns(mix_columns(lines));
  for (std::size_t line = 0; line < line_count; ++line) {
    lines_[line].push(hadamard_scale * lines[line] + input_signs[line] * feed);
  }
  return output;
}

}  // namespace reedbar::dsp
