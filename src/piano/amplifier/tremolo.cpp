#include "piano/amplifier/tremolo.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "piano/preamp/preamp.hpp"

namespace reedbar::piano {
namespace {

// A cadmium sulphide cell takes up light quickly and lets it go slowly, which makes the tremolo choppy.
constexpr double attack_seconds = 0.003;
constexpr double release_seconds = 0.05;
constexpr float cell_lit_ohms = 50;
constexpr float cell_gamma = 1.1F;
constexpr float series_ohms = 18e3F;  // From the schematic.

constexpr float dark_siemens = 1 / Preamp::dark_ohms;

float share_per_tick(double tick_seconds, double time_constant_seconds) {
  return static_cast<float>(1 - std::exp(-tick_seconds / time_constant_seconds));
}

}  // namespace

Tremolo::Tremolo(double sample_rate) noexcept
    : tick_seconds_(dsp::tick_frames / sample_rate),
      attack_share_(share_per_tick(tick_seconds_, attack_seconds)),
      release_share_(share_per_tick(tick_seconds_, release_seconds)),
      depth_(sample_rate, 0.05) {}

void Tremolo::reset(float depth) noexcept {
  depth_.reset(depth);
  phase_ = 0;
  light_ = 0;
  start_siemens_ = end_siemens_ = dark_siemens;
}

void Tremolo::rest(float rate_hz) noexcept {
  phase_ += rate_hz * tick_seconds_;
  if (phase_ >= 1) phase_ -= 1;
  // The lamp conducts for half of each cycle of the twin-T oscillator's slightly rounded sine.
  const auto lamp = static_cast<float>(std::max(0., 8 * phase_ * (1 - 2 * phase_)));
  light_ += (lamp > light_ ? attack_share_ : release_share_) * (lamp - light_);
}

void Tremolo::tick(float rate_hz, float depth) noexcept {
  rest(rate_hz);
  depth_.tick(depth);
  start_siemens_ = std::exchange(end_siemens_, path_siemens());
  frame_ = 0;
}

float Tremolo::path_siemens() const noexcept {
  if (depth_.value() == 0) return dark_siemens;
  const float cell_ohms =
      Preamp::dark_ohms * std::exp(std::log(cell_lit_ohms / Preamp::dark_ohms) * std::pow(light_, cell_gamma));
  const float lit_siemens = std::max(0.F, 1 / (series_ohms + cell_ohms) - dark_siemens);
  // Gain rises in step with conductance and doubles from dark to lit, so this taper is even in decibels.
  return dark_siemens + (std::exp2(depth_.value()) - 1) * lit_siemens;
}

void Tremolo::process(float* siemens, int frames) noexcept {
  const float start = start_siemens_;
  const float slope = (end_siemens_ - start) / dsp::tick_frames;
  for (int i = 0; i < frames; ++i) siemens[i] = start + slope * static_cast<float>(frame_ + i + 1);
  frame_ += frames;
}

}  // namespace reedbar::piano
