#include "piano/pickup.hpp"

#include <algorithm>
#include <cmath>

namespace reedbar::piano {
namespace {

constexpr double first_audible_alias_hz = 44100 - 20000;
constexpr double alias_margin_nepers = 7.5;  // With the lip's small share of the curve, this makes 80 dB.
constexpr double closest_approach = 0.9;     // Of the gap: the law is singular at 1.

using Polynomial = std::array<double, 7>;

Polynomial times(const Polynomial& p, const std::array<double, 3>& quadratic) noexcept {
  Polynomial product{};
  for (std::size_t i = 0; i + 2 < p.size(); ++i) {
    for (std::size_t j = 0; j < quadratic.size(); ++j) product[i + j] += p[i] * quadratic[j];
  }
  return product;
}

template <std::size_t Size>
float horner(const std::array<float, Size>& coefficients, float x) noexcept {
  float sum = 0;
  for (std::size_t i = Size; i-- > 0;) sum = sum * x + coefficients[i];
  return sum;
}

}  // namespace

std::array<SlotTerm, 3> slot_terms(const Traits& traits) noexcept {
  using namespace trait;
  return {{
      {traits[rest] + traits[lip_offset], traits[lip_width], traits[lip_height], traits[lip_step]},
      {traits[rest], 1, 1, traits[peak_step]},
      {traits[rest] + traits[fringe_offset], traits[fringe_width], traits[fringe_height], traits[fringe_step]},
  }};
}

double widest_slot_swing(const Traits& traits, double hz) noexcept {
  // Each harmonic from a term is at least asinh(width / swing) nepers below the one before.
  const double narrowest = std::min(traits[trait::lip_width], 1.0);
  return narrowest / std::sinh(alias_margin_nepers * hz / first_audible_alias_hz);
}

double gap_swing(int key) noexcept {
  return std::clamp(widest_gap_swing * std::exp2(-0.65 * (key - 60) / 12), 0.02, widest_gap_swing);
}

float PickupCurve::operator()(float x) const noexcept {
  x = std::min(x, ceiling);
  return x * horner(numerator, x) / horner(denominator, x);
}

PickupCurve PickupCurve::scaled(float gain, float stretch) const noexcept {
  PickupCurve curve = *this;
  float power = 1;
  for (std::size_t i = 0; i < numerator.size(); ++i) {
    power *= stretch;
    curve.numerator[i] *= gain * power;
    curve.denominator[i + 1] *= power;
  }
  curve.ceiling /= stretch;
  return curve;
}

PickupCurve slot_curve(const Traits& traits, double widest_swing) noexcept {
  Polynomial above{};
  Polynomial below{1};
  for (const SlotTerm& term : slot_terms(traits)) {
    const double t0 = -term.centre / term.width, t1 = widest_swing / term.width;
    const std::array<double, 3> term_below = {1 + t0 * t0, 2 * t0 * t1, t1 * t1};
    const Polynomial added = times(below, {term.height + term.step * t0, term.step * t1, 0});
    above = times(above, term_below);
    below = times(below, term_below);
    for (std::size_t i = 0; i < above.size(); ++i) above[i] += added[i];
  }
  // Taking off the value at rest leaves a factor of x, so that a tiny swing keeps all of its precision.
  const double at_rest = above[0] / below[0];
  PickupCurve curve{.denominator = {1}, .ceiling = 2};
  for (std::size_t i = 1; i < below.size(); ++i) {
    curve.numerator[i - 1] = static_cast<float>((above[i] - at_rest * below[i]) / below[0]);
    curve.denominator[i] = static_cast<float>(below[i] / below[0]);
  }
  return curve;
}

PickupCurve gap_curve(double widest_swing) noexcept {
  const auto swing = static_cast<float>(widest_swing);
  return {{swing}, {1, -swing}, static_cast<float>(closest_approach / widest_swing)};
}

}  // namespace reedbar::piano
