#include "effects/cabinet/responses.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "dsp/filters.hpp"
#include "dsp/resample.hpp"
#include "dsp/s_curve.hpp"

namespace reedbar::effects {
namespace {

constexpr double modelled_seconds = 0.042;  // The bass resonance has fallen by 60 dB.
constexpr double sound_m_per_s = 343;

/// A resonance of the cone or the box. A negative gain is a dip.
struct CabinetPeak {
  double hz, q, db;
};

/// Sound that reaches the microphone by a longer way, without the treble, which a cone beams straight ahead.
struct LatePath {
  double extra_m, gain, cutoff_hz;
};

struct CabinetDesign {
  double resonance_hz, resonance_q;  // Of the cone on its suspension and the box's air: a two-pole high-pass.
  std::array<CabinetPeak, 5> peaks;
  double top_hz;  // Above the cone's break-up, the output falls by 24 dB an octave.
  std::array<LatePath, 2> paths;
};

// The peaks and corners are our own choice, in the manner of 12-inch guitar speakers: a dip near 1.4 kHz and break-up
// from 2 to 5 kHz. The paths come from geometry, with the microphone 0.1 m before one cone: a neighbour 0.33 m to the
// side is 0.245 m further away and 0.29 as strong, and the diagonal one 0.377 m and 0.21. An open back adds the cone's
// rear wave, inverted, which thins the bass.
constexpr CabinetDesign cabinet_designs[] = {
    {80,
     1.1,
     {{{420, 1.5, -1}, {1350, 2.5, -4}, {2300, 2.2, 6}, {3500, 4, 3}, {4700, 5, 4}}},
     5400,
     {{{0.55, -0.25, 700}, {}}}},
    {90,
     1.2,
     {{{600, 1.5, 1}, {1550, 3, -3}, {2050, 2.5, 5}, {3100, 3.5, 5}, {4400, 5, 4}}},
     5000,
     {{{0.245, 0.29, 1200}, {0.7, -0.15, 600}}}},
    {115,
     1.4,
     {{{560, 1.4, 2}, {1400, 3, -4}, {2500, 2, 6}, {3600, 4, 4}, {4300, 6, 3}}},
     4600,
     {{{0.245, 2 * 0.29, 500}, {0.377, 0.21, 350}}}},
};

void fade_out(std::vector<float>& taps, std::size_t frames) {
  for (std::size_t i = 0; i < frames; ++i) {
    taps[taps.size() - 1 - i] *= dsp::s_curve(static_cast<float>(i) / static_cast<float>(frames));
  }
}

/// The RMS gain over the five octaves from 80 Hz, where the piano has its power.
double gain_for_piano(std::span<const float> taps, double sample_rate) {
  constexpr int points_per_octave = 24, points = 5 * points_per_octave;
  std::array<double, points> turn{}, last{}, before_last{};
  for (int i = 0; i < points; ++i) {
    turn[i] = 2 * std::cos(dsp::two_pi * 80 * std::exp2(static_cast<double>(i) / points_per_octave) / sample_rate);
  }
  for (const float tap : taps) {  // Goertzel's recurrence.
    for (int i = 0; i < points; ++i) {
      const double next = tap + turn[i] * last[i] - before_last[i];
      before_last[i] = last[i];
      last[i] = next;
    }
  }
  double power = 0;
  for (int i = 0; i < points; ++i) {
    power += last[i] * last[i] + before_last[i] * before_last[i] - turn[i] * last[i] * before_last[i];
  }
  return std::sqrt(power / points);
}

/// The RMS gain that those octaves would have if all of the response's energy lay in them, by Parseval's theorem.
double gain_of_all_energy(std::span<const float> taps, double sample_rate) {
  constexpr double band_hz = 2560 - 80;
  double energy = 0;
  for (const double tap : taps) energy += tap * tap;
  return std::sqrt(energy * sample_rate / 2 / band_hz);
}

// A tweeter's response has next to nothing in the piano's octaves, and bringing that up would make its treble a blast.
// So the rest may hold 20 dB more than they do, which even a flat response at the highest rate stays under.
std::vector<float> levelled(std::vector<float> taps, double sample_rate) {
  const double gain = std::max(gain_for_piano(taps, sample_rate), gain_of_all_energy(taps, sample_rate) / 10);
  if (!(gain > 1e-9) || !std::isfinite(gain)) return {};
  for (float& tap : taps) tap = static_cast<float>(tap / gain);
  return taps;
}

/// From the first tap that is within 60 dB of the largest.
std::span<const float> from_onset(std::span<const float> taps) {
  float largest = 0;
  for (const float tap : taps) largest = std::max(largest, std::abs(tap));
  return {std::ranges::find_if(taps, [&](float tap) { return std::abs(tap) > largest / 1000; }), taps.end()};
}

std::vector<float> one_cone(const CabinetDesign& design, double sample_rate) {
  std::vector<float> taps(static_cast<std::size_t>(modelled_seconds * sample_rate));
  taps[0] = 1;
  dsp::TwoPole bass(design.resonance_hz, design.resonance_q, sample_rate);
  for (float& tap : taps) tap = bass.step(tap).high;
  for (const CabinetPeak& peak : design.peaks) {
    const double gain = dsp::gain_from_db(peak.db), q = peak.q * std::sqrt(gain);
    dsp::TwoPole resonance(peak.hz, q, sample_rate);
    for (float& tap : taps) tap += static_cast<float>((gain - 1) / q) * resonance.step(tap).band;
  }
  for (const double q : {0.541, 1.307}) {  // Butterworth's.
    dsp::TwoPole treble(design.top_hz, q, sample_rate);
    for (float& tap : taps) tap = treble.step(tap).low;
  }
  return taps;
}

}  // namespace

std::vector<float> modelled_response(CabinetModel model, double sample_rate) {
  const CabinetDesign& design = cabinet_designs[static_cast<int>(model)];
  const std::vector<float> cone = one_cone(design, sample_rate);
  std::vector<float> taps = cone;
  for (const LatePath& path : design.paths) {
    const auto delay = static_cast<std::size_t>(std::lround(path.extra_m / sound_m_per_s * sample_rate));
    dsp::OnePole off_axis(path.cutoff_hz, sample_rate);
    for (std::size_t i = delay; i < taps.size(); ++i) {
      taps[i] += static_cast<float>(path.gain) * off_axis.low_pass(cone[i - delay]);
    }
  }
  fade_out(taps, taps.size() / 4);
  return levelled(std::move(taps), sample_rate);
}

std::vector<float> playable_response(std::span<const float> recorded, double recorded_rate, double sample_rate) {
  recorded = from_onset(recorded);
  const auto longest = static_cast<std::size_t>(longest_response_seconds * recorded_rate);
  std::vector<float> kept(recorded.begin(), recorded.end());
  kept.resize(std::min(kept.size(), longest));
  if (recorded.size() > longest) fade_out(kept, longest / 10);
  const std::vector<float> resampled = dsp::resample(kept, recorded_rate, sample_rate);
  const auto taps = from_onset(resampled);
  return levelled({taps.begin(), taps.end()}, sample_rate);
}

}  // namespace reedbar::effects
