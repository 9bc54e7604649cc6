#include "piano/amplifier/speaker.hpp"

#include <array>
#include <cmath>

namespace reedbar::piano {
namespace {

// The open baffle cancels the bass, and the cone breaks up in the treble.
constexpr double baffle_hz = 95, baffle_q = 0.75, widest_baffle_hz = 20;
constexpr double cone_hz = 7500, cone_q = 0.707, widest_cone_hz = 20000;

// A hot coil has more resistance: 2 dB of loss after a long time at the amp's full output.
constexpr double coil_seconds = 5;
constexpr double loss_per_rms = 0.37;

// The filters come in over this first part of the knob's travel, so that 0 is an exact bypass.
constexpr float fade_in_travel = 0.1F;

// Unequal stiffness in and out gives the square term, the suspension the cubic, and the excursion limit the tanh.
float excursion(float x) {
  constexpr float square = 0.2F, cubic = 0.6F;
  constexpr float make_up = 1.3F;  // Full scale in gives full scale out.
  const float u = x * (1 + x * (square + x * cubic)) * (1 / (1 + square + cubic));
  return make_up * u * (15 + u * u) / (15 + 6 * u * u);  // Padé's tanh, within 0.04 % for |u| ≤ 1.
}

}  // namespace

Speaker::Speaker(double sample_rate) noexcept
    : sample_rate_(sample_rate),
      heat_share_(dsp::tick_frames / (coil_seconds * sample_rate)),
      character_(sample_rate, 0.08) {}

void Speaker::reset(float character) noexcept {
  character_.reset(character);
  baffle_.reset();
  cone_.reset();
  heat_ = tick_energy_ = 0;
  tune();
}

void Speaker::tune() noexcept {
  baffle_.tune(widest_baffle_hz * std::pow(baffle_hz / widest_baffle_hz, character_.value()), baffle_q, sample_rate_);
  cone_.tune(widest_cone_hz * std::pow(cone_hz / widest_cone_hz, character_.value()), cone_q, sample_rate_);
}

void Speaker::tick(float character) noexcept {
  if (bypassed() && character != 0) reset(0);
  character_.tick(character);
  if (character_.moving()) tune();
  heat_ += heat_share_ * (tick_energy_ / dsp::tick_frames - heat_);
  tick_energy_ = 0;
  thermal_gain_ = static_cast<float>(1 / (1 + loss_per_rms * std::sqrt(heat_)));
}

void Speaker::process(float* audio, int frames) noexcept {
  if (bypassed()) return;
  // Only the filters wait on their last sample, so the rest has loops of its own, which the compiler makes vectors of.
  std::array<float, dsp::tick_frames> character, heard;
  character.fill(1);
  character_.scale(character.data(), frames);
  const float thermal_gain = thermal_gain_;
  for (int i = 0; i < frames; ++i) heard[i] = audio[i] + character[i] * (thermal_gain * excursion(audio[i]) - audio[i]);

  // Copies, which the compiler may keep in registers.
  dsp::TwoPole baffle = baffle_, cone = cone_;
  float energy = tick_energy_;
  for (int i = 0; i < frames; ++i) {
    energy += audio[i] * audio[i];
    heard[i] = cone.step(baffle.step(heard[i]).high).low;
  }
  baffle_ = baffle;
  cone_ = cone;
  tick_energy_ = energy;

  for (int i = 0; i < frames; ++i) {
    const float faded = audio[i] + character[i] * (1 / fade_in_travel) * (heard[i] - audio[i]);
    audio[i] = character[i] >= fade_in_travel ? heard[i] : faded;
  }
}

}  // namespace reedbar::piano
