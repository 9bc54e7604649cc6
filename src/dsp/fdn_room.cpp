#include "dsp/fdn_room.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/delay_line.hpp"
#include "dsp/units.hpp"

namespace reedbar::dsp {
namespace {

// The lines at full size: roughly geometric, with no simple ratios, and long ones paired with short.
constexpr std::array<float, 16> line_ms{29.3F,  100.9F, 50.9F, 157.3F, 37.1F, 126.7F, 64.1F,  79.7F,
                                        139.9F, 45.7F,  90.1F, 32.9F,  71.3F, 56.3F,  112.3F, 41.3F};

// A smaller room shortens the short lines, which bring the first echoes. The long ones shrink far less, for it is the
// total length that keeps the modes too close together to be heard singly.
constexpr float smallest_shortest_ms = 7.0F;
constexpr float smallest_longest_ms = 120.0F;

constexpr float smear_share = 0.047F;  // Of the line's full length.

constexpr float damping_hz = 4000.0F;
constexpr float most_damping = 5.0F;       // At `damping_hz` the decay is up to 1 + this times as fast.
constexpr float least_treble_gain = 0.4F;  // In one pass. With less, the filter would reach down into the midrange.

float length_ms(std::size_t line, float size) {
  constexpr float shortest_ms = std::ranges::min(line_ms);
  constexpr float longest_ms = std::ranges::max(line_ms);
  const float rank = std::log(line_ms[line] / shortest_ms) / std::log(longest_ms / shortest_ms);
  const float shrinkage =
      std::lerp(std::log(smallest_shortest_ms / shortest_ms), std::log(smallest_longest_ms / longest_ms), rank);
  return line_ms[line] * std::exp((1.0F - size) * shrinkage);
}

/// The pole of the one-pole low-pass that has unit gain at DC and `gain` at `radians` per sample.
float pole_for(float gain, float radians) {
  const float power = gain * gain;
  const float half_sine = std::sin(0.5F * radians);
  const float excess = 2.0F * power * half_sine * half_sine / std::max(1.0F - power, 1e-9F);
  return 1.0F / (1.0F + excess + std::sqrt(excess * (2.0F + excess)));
}

}  // namespace

std::size_t FdnRoom::samples_in(float milliseconds, float sample_rate) noexcept {
  return same_delay_at(sample_rate, static_cast<std::size_t>(milliseconds * 1e-3F * reference_rate));
}

std::size_t FdnRoom::longest_delay_samples(std::size_t line, float sample_rate) noexcept {
  return samples_in(line_ms[line], sample_rate);
}

std::size_t FdnRoom::smear_samples(std::size_t line, float sample_rate) noexcept {
  return samples_in(smear_share * line_ms[line], sample_rate);
}

FdnRoom::FdnRoom(const FdnSettings& settings, float sample_rate) noexcept {
  const float nepers_per_sample =
      3.0F * std::numbers::ln10_v<float> / (std::max(settings.decay_seconds, 0.1F) * sample_rate);
  const float treble_excess = most_damping * std::clamp(settings.damping, 0.0F, 1.0F);
  const auto damping_rad = static_cast<float>(two_pi * std::min(damping_hz / sample_rate, 0.5F));

  float kept_power = 0.0F;
  for (std::size_t line = 0; line < line_count; ++line) {
    delay_samples[line] = samples_in(length_ms(line, std::clamp(settings.size, 0.0F, 1.0F)), sample_rate);
    const float nepers = nepers_per_sample * static_cast<float>(delay_samples[line] + smear_samples(line, sample_rate));
    gain[line] = std::exp(-nepers);
    damping_pole[line] = pole_for(std::max(std::exp(-nepers * treble_excess), least_treble_gain), damping_rad);
    kept_power += gain[line] * gain[line] / line_count;
  }
  // Each pass keeps this share of the power, so the echoes sum to kept / (1 - kept) of the input's.
  input_gain = std::sqrt((1.0F - kept_power) / (kept_power * line_count));
}

}  // namespace reedbar::dsp
