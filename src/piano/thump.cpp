#include "piano/thump.hpp"

#include <cmath>
#include <numbers>

#include "dsp/units.hpp"
#include "piano/variation.hpp"

namespace reedbar::piano {
namespace {

struct Resonance {
  float hz, level, decay_db_per_s;
};

// Read from the spectra of recorded treble notes, below their fundamentals. The longest-lived come first.
constexpr std::array<Resonance, Thump::resonance_count> resonances = {{
    {98, 0.25F, 90},
    {131, 0.40F, 95},
    {157, 0.45F, 100},
    {204, 0.30F, 100},
    {283, 0.22F, 110},
    {372, 0.20F, 120},
    {463, 0.13F, 130},
    {590, 0.10F, 140},
    {760, 0.09F, 150},
    {985, 0.07F, 160},
    {1340, 0.05F, 170},
    {1810, 0.04F, 180},
}};

constexpr double faintest_thump_volts = 2e-7;

/// Each key stirs the resonances in its own way, so the thumps of a chord do not add up in step.
std::array<float, Thump::resonance_count> shape_at(int key) noexcept {
  std::array<float, Thump::resonance_count> shape{};
  float speed = 0, weight = 0;
  for (int i = 0; const Resonance& resonance : resonances) {
    shape[i] = resonance.level * std::cos(std::numbers::pi_v<float> * scatter(key, 100 + i));
    speed += shape[i++] * resonance.hz;
    weight += resonance.level * resonance.hz;
  }
  // The knock takes time to reach the plate: the bar starts with no speed there, and so with no click.
  for (int i = 0; const Resonance& resonance : resonances) shape[i++] -= resonance.level * speed / weight;
  return shape;
}

}  // namespace

Thump::Thump(double sample_rate, const MotionKernels& kernels) noexcept {
  for (int i = 0; const Resonance& resonance : resonances) {
    kernels.tune_mode(modes_[i], dsp::two_pi * resonance.hz / sample_rate);
    modes_[i++].fade =
        fade_for(static_cast<float>(resonance.decay_db_per_s * dsp::nepers_per_db * stretch_frames / sample_rate));
  }
  for (int key = lowest_key; key <= highest_key; ++key) shapes_[key - lowest_key] = shape_at(key);
}

void Thump::reset() noexcept {
  for (Mode& mode : modes_) mode.ring = {};
  knocks_ = {};
  knock_frame_.reset();
  live_modes_ = 0;
  stale_ = true;
}

void Thump::knock(int key, float volts, int frame) noexcept {
  if (volts == 0) return;
  const auto shape = shapes_[key - lowest_key];
  for (int i = 0; i < resonance_count; ++i) knocks_[i] += volts * shape[i];
  knock_frame_ = frame;
  live_modes_ = resonance_count;
  stale_ = true;
}

const Stretch& Thump::volts(const MotionKernels& kernels) noexcept {
  if (knock_frame_) {
    for (int i = 0; Mode & mode : modes_) mode.ring = mode.ring + mode.rising_at(*knock_frame_) * knocks_[i++];
    knocks_ = {};
    knock_frame_.reset();
  }
  if (stale_) kernels.write_displacement(modes_.data(), live_modes_, volts_);
  stale_ = false;
  return volts_;
}

void Thump::advance() noexcept {
  if (silent()) return;
  for (Mode& mode : std::span(modes_.data(), live_modes_)) mode.ring = mode.ring * mode.step();
  if (Phasor& last = modes_[live_modes_ - 1].ring; last.norm() < faintest_thump_volts * faintest_thump_volts) {
    last = {};
    --live_modes_;
  }
  stale_ = true;
}

}  // namespace reedbar::piano
