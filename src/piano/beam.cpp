#include "piano/beam.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace reedbar::piano {
namespace {

/// Solves 1 + cos λ cosh λ + μλ (cos λ sinh λ − sin λ cosh λ) = 0, divided through by cosh λ, by Newton's method.
double wavenumber(int mode, double mass) noexcept {
  // Away from the clamp cosh λ is huge, and the equation becomes tan λ = 1 + 1 / μλ.
  double root = (mode + 0.5) * std::numbers::pi;
  root -= std::atan(mass * root / (1 + mass * root));
  for (int step = 0; step < 20; ++step) {
    const double cos = std::cos(root), sin = std::sin(root), tanh = std::tanh(root), sech = 1 / std::cosh(root);
    const double load = cos * tanh - sin;
    const double value = sech + cos + mass * root * load;
    const double slope = -sech * tanh - sin + mass * (load + root * (cos * sech * sech - sin * tanh - cos));
    root -= value / slope;
    if (std::abs(value) < 1e-6) break;
  }
  return root;
}

}  // namespace

double tip_mass_ratio(int key) noexcept {
  // Bass reeds are weighted to keep them short; the top ones carry just enough solder to be tuned by.
  if (key < 52) return 0.10 * (52 - key) / (52 - 33);
  return 0.02 * std::min(1.0, (key - 52.0) / (96 - 52));
}

PerMode mode_ratios(double tip_mass_ratio) noexcept {
  const double first = wavenumber(0, tip_mass_ratio);
  PerMode ratios{1};
  for (int mode = 1; mode < mode_count; ++mode) {
    const double relative = wavenumber(mode, tip_mass_ratio) / first;
    ratios[mode] = static_cast<float>(relative * relative);
  }
  return ratios;
}

}  // namespace reedbar::piano
