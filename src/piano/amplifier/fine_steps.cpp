#include "piano/amplifier/fine_steps.hpp"

#include <algorithm>
#include <cmath>

namespace reedbar::piano {
namespace {

/// The cubic B-spline. Its spectrum has a fourfold zero at each multiple of the rate, which is where aliases of the
/// audio band come from.
double b_spline(double steps) noexcept {
  const auto cube = [&](double reach) { return std::pow(std::max(reach - std::abs(steps), 0.0), 3); };
  return (cube(2) - 4 * cube(1)) / 6;
}

/// Less a sixth of its second difference, which takes out its droop.
double flat_spline(double steps) noexcept {
  return (8 * b_spline(steps) - b_spline(steps - 1) - b_spline(steps + 1)) / 6;
}

}  // namespace

FineSteps::FineSteps() noexcept {
  for (int point = 0; point < points; ++point) {
    const double at = 1 + (point + 0.5) / points;  // In steps from the first of the four samples.
    for (int i = 0; i < 4; ++i) {
      double weight = 1;  // Lagrange's.
      for (int other = 0; other < 4; ++other) weight *= other == i ? 1 : (at - other) / (i - other);
      joins_[i][point] = static_cast<float>(weight);
    }
    for (int tap = 0; tap < taps; ++tap) low_pass_[point][tap] = static_cast<float>(flat_spline(at + 1 - tap) / points);
  }
}

}  // namespace reedbar::piano
