#include "piano/thump.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "dsp/units.hpp"
#include "piano/variation.hpp"

namespace reedbar::piano {
namespace {

struct Resonance {
  float hz, level, decay_db_per_s;
};

/// The bar's resonances are one bank, and the rattles are another.
template <class Item>
using Bank = std::array<Item, Thump::resonance_count / 2>;

// Read from the spectra of recorded treble notes, below their fundamentals.
constexpr Bank<Resonance> bar_resonances = {{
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

// The rattle: lines that stand between the harmonics of recorded treble notes, and end at the top reed's pitch. Their
// two levels, the damped ones' decay and the reach are fitted to the first 0.2 s of hard notes.
constexpr Resonance free_reed(float hz) { return {hz, 0.06F, 70}; }  // Real ones ring on twice as long.
constexpr Resonance damped_reeds(float hz) { return {hz, 0.11F, 170}; }
constexpr int first_free_key = 92;
constexpr Bank<Resonance> rattles = {free_reed(1661),   free_reed(1760),    free_reed(1865),    free_reed(1976),
                                     free_reed(2093),   damped_reeds(624),  damped_reeds(742),  damped_reeds(911),
                                     damped_reeds(947), damped_reeds(1040), damped_reeds(1300), damped_reeds(1500)};
constexpr float rattle_reach_keys = 12;  // A knock fades by a neper over this much of the bar.

/// A reed is voiced by its pitch, so where a tuning has none within a whole tone of a rattle, that one stays as it is.
constexpr double widest_retuning = 1.123;

constexpr double faintest_thump_volts = 2e-7;

/// Modes are dropped from the end, so the longest-lived come first: free reeds, the bar, and then damped reeds.
template <class Item>
std::array<Item, Thump::resonance_count> by_lifetime(const Bank<Item>& of_bar, const Bank<Item>& of_rattles) noexcept {
  std::array<Item, Thump::resonance_count> all{};
  auto next = std::copy_n(of_rattles.begin(), Thump::free_count, all.begin());
  next = std::copy(of_bar.begin(), of_bar.end(), next);
  std::copy(of_rattles.begin() + Thump::free_count, of_rattles.end(), next);
  return all;
}

/// The amplitudes of resonances that are stirred by these shares of their levels, or nearly so: the knock takes time
/// to reach the plate, so they start with no speed there, and so with no click.
template <class Share>
Bank<float> stirred(const Bank<Resonance>& resonances, Share share_of) noexcept {
  Bank<float> shape{};
  float speed = 0, weight = 0;
  for (int i = 0; const Resonance& resonance : resonances) {
    shape[i] = resonance.level * share_of(i);
    speed += shape[i++] * resonance.hz;
    weight += resonance.level * resonance.hz;
  }
  for (int i = 0; const Resonance& resonance : resonances) shape[i++] -= resonance.level * speed / weight;
  return shape;
}

/// The rattles that a knock at that key reaches. The struck reed itself is not one of them.
Bank<Resonance> rattles_near(int key) noexcept {
  auto near = rattles;
  for (Resonance& rattle : near) {
    const auto keys_away = static_cast<float>(std::abs(dsp::key_from_hz(rattle.hz) - key));
    rattle.level *= keys_away < 0.5F ? 0 : std::exp(-keys_away / rattle_reach_keys);
  }
  return near;
}

/// Each key stirs the resonances in its own way, so the thumps of a chord do not add up in step.
std::array<float, Thump::resonance_count> shape_at(int key) noexcept {
  return by_lifetime(
      stirred(bar_resonances, [&](int i) { return std::cos(std::numbers::pi_v<float> * scatter(key, 100 + i)); }),
      stirred(rattles_near(key), [&](int i) { return std::copysign(1.0F, scatter(key, 200 + i)); }));
}

}  // namespace

Thump::Thump(double sample_rate, const MotionKernels& kernels) noexcept : sample_rate_(sample_rate) {
  for (int i = 0; const Resonance& resonance : by_lifetime(bar_resonances, rattles)) {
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

void Thump::tune(std::span<const double> reeds_hz) noexcept {
  for (int i = 0; i < free_count; ++i) {
    const double usual_hz = dsp::hz_from_key(first_free_key + i);
    double nearest_hz = usual_hz, least_interval = widest_retuning;
    for (const double hz : reeds_hz) {
      if (hz >= usual_hz * least_interval || hz * least_interval <= usual_hz) continue;
      least_interval = std::max(hz / usual_hz, usual_hz / hz);
      nearest_hz = hz;
    }
    free_hz_[i] = rattles[i].hz * (nearest_hz / usual_hz);
  }
  retuned_ = true;
}

// Only between stretches does a mode keep its phase through this.
void Thump::tune_free_reeds(const MotionKernels& kernels) noexcept {
  for (int i = 0; i < free_count; ++i) kernels.tune_mode(modes_[i], dsp::two_pi * free_hz_[i] / sample_rate_);
  retuned_ = false;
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
  for (Mode& mode : std::span(modes_.data(), live_modes_)) mode.ring = mode.advanced(mode.ring);
  if (Phasor& last = modes_[live_modes_ - 1].ring; last.norm() < faintest_thump_volts * faintest_thump_volts) {
    last = {};
    --live_modes_;
  }
  stale_ = true;
}

}  // namespace reedbar::piano
