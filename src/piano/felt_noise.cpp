#include "piano/felt_noise.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/filters.hpp"
#include "piano/motion.hpp"
#include "piano/variation.hpp"

namespace reedbar::piano {
namespace {

// The band follows five times the reed's pitch, from 200 Hz to 2 kHz.
constexpr int first_key = 27;
constexpr int keys_per_band = 5;
constexpr int band_count = 9;
constexpr double centre_per_pitch = 5;
constexpr double band_q = 0.7;

constexpr double rise_s = 0.0005;
constexpr double decay_s = 0.003;
constexpr double length_s = 0.018;

void make_burst(std::span<float> burst, int band, double sample_rate) {
  const double centre_hz = centre_per_pitch * dsp::hz_from_key(first_key + band * keys_per_band);
  // The second filter stands for the reed's mass, which keeps hiss out of its displacement.
  dsp::TwoPole felt(centre_hz, band_q, sample_rate), mass(centre_hz, band_q, sample_rate);
  double energy = 0;
  for (int n = 0; float& sample : burst) {
    sample = mass.step(felt.step(scatter(-band, n++)).band).low;
    energy += sample * sample;
  }
  const auto frames = static_cast<double>(burst.size());
  const double keep = std::exp(-1 / (decay_s * sample_rate));
  double level = std::sqrt(frames / energy);
  for (double n = 0; float& sample : burst) {
    sample *= static_cast<float>(level * std::min({n / (rise_s * sample_rate), 1.0, 4 * (1 - n / frames)}));
    level *= keep;
    ++n;
  }
}

}  // namespace

FeltNoise::FeltNoise(double sample_rate)
    : frames_(static_cast<int>(length_s * sample_rate)),
      samples_(stretch_frames + band_count * (frames_ + stretch_frames)) {
  for (int band = 0; band < band_count; ++band) {
    make_burst(std::span(samples_).subspan(stretch_frames + band * (frames_ + stretch_frames), frames_), band,
               sample_rate);
  }
}

std::span<const float> FeltNoise::burst(int key) const noexcept {
  const int band = std::clamp((key - first_key + keys_per_band / 2) / keys_per_band, 0, band_count - 1);
  return std::span(samples_).subspan(stretch_frames + band * (frames_ + stretch_frames), frames_);
}

}  // namespace reedbar::piano
