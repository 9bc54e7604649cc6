#include "piano/loudness.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "piano/plate.hpp"

namespace reedbar::piano {
namespace {

constexpr int points = 256;  // In a period: enough for the spikes of the hardest bass note.

const std::array<float, points / 2>& half_cosine() noexcept {
  static const auto table = [] {
    std::array<float, points / 2> values{};
    for (int i = 0; i < points / 2; ++i) values[i] = static_cast<float>(std::cos(dsp::two_pi * (i + 0.5) / points));
    return values;
  }();
  return table;
}

}  // namespace

Loudness steady_loudness(const PickupCurve& curve, const PlateCorners& corners, double hz, float amplitude) noexcept {
  std::array<float, points> period{};
  float mean = 0;
  for (int i = 0; const float cosine : half_cosine()) {
    period[i] = period[points - 1 - i] = curve(amplitude * cosine);
    mean += period[i++] * 2 / points;
  }
  // Keys are evened on the plate itself, ahead of the roll-off.
  Plate plate({.leak_hz = corners.leak_hz, .coupling_hz = corners.coupling_hz}, hz * points);
  for (const float capacitance : period) plate.volts(capacitance - mean);  // One period settles it.
  double peak = 0, energy = 0;
  for (const float capacitance : period) {
    const double volts = plate.volts(capacitance - mean);
    peak = std::max(peak, std::abs(volts));
    energy += volts * volts;
  }
  return {peak, std::sqrt(energy / points)};
}

}  // namespace reedbar::piano
