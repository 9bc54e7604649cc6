#include "dsp/resample.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "dsp/units.hpp"

namespace reedbar::dsp {
namespace {

constexpr int sinc_lobes = 16;  // On each side. With Blackman's window, flat to 0.41 of the lower rate.
constexpr int points_per_lobe = 512;

std::vector<double> windowed_sinc() {
  std::vector<double> half(sinc_lobes * points_per_lobe + 2);
  half[0] = 1;
  for (int i = 1; i < sinc_lobes * points_per_lobe; ++i) {
    const double x = std::numbers::pi * i / points_per_lobe;
    half[i] = std::sin(x) / x * (0.42 + 0.5 * std::cos(x / sinc_lobes) + 0.08 * std::cos(2 * x / sinc_lobes));
  }
  return half;
}

}  // namespace

std::vector<float> resample(std::span<const float> audio, double from_rate, double to_rate) {
  if (from_rate == to_rate) return {audio.begin(), audio.end()};
  const std::vector<double> sinc = windowed_sinc();
  const double step = from_rate / to_rate;
  const double lobe = std::max(step, 1.), reach = sinc_lobes * lobe;  // In frames of the input.
  std::vector<float> out(static_cast<std::size_t>((static_cast<double>(audio.size()) + 2 * reach) / step));
  for (std::size_t frame = 0; frame < out.size(); ++frame) {
    const double centre = static_cast<double>(frame) * step - reach;
    const auto last = std::min(std::ssize(audio) - 1, static_cast<std::ptrdiff_t>(centre + reach));
    double sum = 0;
    for (auto i = static_cast<std::ptrdiff_t>(std::max(0., std::ceil(centre - reach))); i <= last; ++i) {
      const double at = std::abs(static_cast<double>(i) - centre) * points_per_lobe / lobe;
      const auto below = static_cast<std::size_t>(at);
      sum += audio[i] * (sinc[below] + (sinc[below + 1] - sinc[below]) * (at - static_cast<double>(below)));
    }
    out[frame] = static_cast<float>(sum / lobe);
  }
  return out;
}

}  // namespace reedbar::dsp
