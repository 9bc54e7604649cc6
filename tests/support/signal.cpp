#include "support/signal.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <random>
#include <stdexcept>
#include <utility>

#include "dsp/units.hpp"

namespace reedbar::test {
namespace {

using Complex = std::complex<double>;
using dsp::two_pi;

constexpr double main_lobe_bins = 8;

// Albrecht's seven-term cosine window, scaled so that a partial reads as its peak amplitude.
std::vector<double> windowed(AudioView audio) {
  constexpr double terms[] = {0.27122036058504, -0.43344461232744, 0.21800412289293, -0.06578534329561,
                              0.01076186730534, -0.00077001271058, 0.00001368088306};
  if (audio.empty()) throw std::invalid_argument("nothing to measure");
  const auto size = static_cast<double>(audio.size());
  std::vector<double> out(audio.size());
  for (std::size_t i = 0; i < out.size(); ++i) {
    const double x = std::cos(two_pi * static_cast<double>(i) / size);
    double weight = 0, cosine = 1, previous = x;
    for (const double term : terms) {
      weight += term * cosine;
      previous = std::exchange(cosine, 2 * x * cosine - previous);
    }
    out[i] = audio[i] * weight * 2 / (terms[0] * size);
  }
  return out;
}

double goertzel(const std::vector<double>& samples, double cycles_per_sample) {
  const double twice_cosine = 2 * std::cos(two_pi * cycles_per_sample);
  double last = 0, before = 0;
  for (const double sample : samples) before = std::exchange(last, sample + twice_cosine * last - before);
  return std::abs(last - before * std::polar(1.0, -two_pi * cycles_per_sample));
}

std::vector<Complex> fourier(std::vector<Complex> x) {
  const std::size_t half = x.size() / 2;
  if (half == 0) return x;
  std::vector<Complex> even(half), odd(half);
  for (std::size_t i = 0; i < half; ++i) even[i] = x[2 * i], odd[i] = x[2 * i + 1];
  even = fourier(std::move(even));
  odd = fourier(std::move(odd));
  const Complex turn = std::polar(1.0, -two_pi / static_cast<double>(x.size()));
  Complex twiddle = 1;
  for (std::size_t i = 0; i < half; ++i, twiddle *= turn) {
    x[i] = even[i] + twiddle * odd[i];
    x[i + half] = even[i] - twiddle * odd[i];
  }
  return x;
}

}  // namespace

Audio sine(double hz, double amplitude, double seconds, double sample_rate) {
  Audio audio(std::lround(seconds * sample_rate));
  for (std::size_t i = 0; i < audio.size(); ++i) {
    audio[i] = static_cast<float>(amplitude * std::sin(two_pi * hz * static_cast<double>(i) / sample_rate));
  }
  return audio;
}

Audio noise(double amplitude, double seconds, double sample_rate, unsigned seed) {
  std::mt19937 random(seed);
  Audio audio(std::lround(seconds * sample_rate));
  for (float& sample : audio) sample = static_cast<float>(amplitude * (static_cast<double>(random()) * 0x1p-31 - 1));
  return audio;
}

AudioView between(AudioView audio, double sample_rate, double from_seconds, double to_seconds) {
  const double end = std::min(std::round(to_seconds * sample_rate), static_cast<double>(audio.size()));
  const double start = std::round(from_seconds * sample_rate);
  if (start >= end) throw std::invalid_argument("no audio between those times");
  return audio.subspan(static_cast<std::size_t>(start), static_cast<std::size_t>(end - start));
}

double db(double amplitude) { return dsp::db_from_gain(std::max(amplitude, 1e-15)); }

bool all_finite(AudioView audio) {
  return std::all_of(audio.begin(), audio.end(), [](float sample) { return std::isfinite(sample); });
}

double peak(AudioView audio) {
  float largest = 0;
  for (const float sample : audio) {
    if (std::isnan(sample)) return sample;
    largest = std::max(largest, std::abs(sample));
  }
  return largest;
}

double rms(AudioView audio) {
  double sum = 0;
  for (const double sample : audio) sum += sample * sample;
  return std::sqrt(sum / static_cast<double>(audio.size()));
}

double difference_db(AudioView audio, AudioView reference) {
  if (audio.size() != reference.size()) throw std::invalid_argument("the lengths differ");
  Audio difference(audio.size());
  std::transform(audio.begin(), audio.end(), reference.begin(), difference.begin(), std::minus<>{});
  return db(rms(difference) / rms(reference));
}

double amplitude_at(AudioView audio, double hz, double sample_rate) {
  return goertzel(windowed(audio), hz / sample_rate);
}

double frequency_near(AudioView audio, double near_hz, double sample_rate) {
  const std::vector<double> samples = windowed(audio);
  double best_hz = near_hz, best = 0, reach_hz = 0.06 * near_hz;
  double step_hz = std::min(3 * sample_rate / static_cast<double>(audio.size()), reach_hz / 2);
  while (step_hz > 1e-6 * near_hz) {
    const double centre_hz = best_hz;
    const int steps = static_cast<int>(std::ceil(reach_hz / step_hz));
    for (int i = -steps; i <= steps; ++i) {
      const double amplitude = goertzel(samples, (centre_hz + i * step_hz) / sample_rate);
      if (amplitude > best) best = amplitude, best_hz = centre_hz + i * step_hz;
    }
    reach_hz = step_hz /= 2;
  }
  return best_hz;
}

std::vector<double> spectrum(AudioView audio) {
  const std::vector<double> samples = windowed(audio.first(std::bit_floor(audio.size())));
  const std::vector<Complex> bins = fourier({samples.begin(), samples.end()});
  std::vector<double> amplitudes(bins.size() / 2 + 1);
  for (std::size_t i = 0; i < amplitudes.size(); ++i) amplitudes[i] = std::abs(bins[i]);
  return amplitudes;
}

double alias_db(AudioView audio, double fundamental_hz, double sample_rate) {
  const std::vector<double> amplitudes = spectrum(audio);
  const double bin_hz = sample_rate / 2 / static_cast<double>(amplitudes.size() - 1);
  if (fundamental_hz < 4 * main_lobe_bins * bin_hz) throw std::invalid_argument("too short to see between harmonics");
  double harmonic = 0, other = 0;
  for (std::size_t i = 0; i < amplitudes.size(); ++i) {
    const double hz = static_cast<double>(i) * bin_hz;
    if (hz < 20 || hz > 20000) continue;
    const bool on_harmonic = std::abs(std::remainder(hz, fundamental_hz)) < main_lobe_bins * bin_hz;
    double& strongest = on_harmonic ? harmonic : other;
    strongest = std::max(strongest, amplitudes[i]);
  }
  return db(other / harmonic);
}

double roughness(AudioView audio) {
  Audio third(audio.size() - 3);
  for (std::size_t i = 0; i < third.size(); ++i) third[i] = audio[i + 3] - 3 * (audio[i + 2] - audio[i + 1]) - audio[i];
  return peak(third);
}

}  // namespace reedbar::test
