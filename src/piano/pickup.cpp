#include "piano/pickup.hpp"

#include <algorithm>
#include <cmath>

namespace reedbar::piano {
namespace {

constexpr double first_audible_alias_hz = 44100 - 20000;
constexpr double alias_margin_nepers = 7.5;  // With the lip's small share of the curve, this makes 80 dB.
constexpr double closest_approach = 0.9;     // Of the gap: the law is singular at 1.

template <std::size_t Size>
struct Fraction {
  std::array<double, Size> above{}, below{};  // Polynomials, from the constant term up.
};

/// A blow with `mlp` needs a curve of its own, so the loops are unrolled.
template <std::size_t Size>
[[gnu::always_inline]] inline Fraction<Size + 2> plus(const Fraction<Size>& a, const Fraction<3>& b) noexcept {
  Fraction<Size + 2> sum;
#pragma GCC unroll 5
  for (std::size_t i = 0; i < Size; ++i) {
#pragma GCC unroll 3
    for (std::size_t j = 0; j < 3; ++j) {
      sum.above[i + j] += a.above[i] * b.below[j] + a.below[i] * b.above[j];
      sum.below[i + j] += a.below[i] * b.below[j];
    }
  }
  return sum;
}

/// (height + step · t) / (1 + t²), where t is the distance from the term's centre in its widths.
Fraction<3> fraction_of(const SlotTerm& term, double widest_swing) noexcept {
  const double per_width = 1 / term.width, t0 = -term.centre * per_width, t1 = widest_swing * per_width;
  return {{term.height + term.step * t0, term.step * t1, 0}, {1 + t0 * t0, 2 * t0 * t1, t1 * t1}};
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
  const auto [lip, peak, fringe] = slot_terms(traits);
  const auto [above, below] =
      plus(plus(fraction_of(lip, widest_swing), fraction_of(peak, widest_swing)), fraction_of(fringe, widest_swing));
  // Taking off the value at rest leaves a factor of x, so that a tiny swing keeps all of its precision.
  const double per_constant = 1 / below[0], at_rest = above[0] * per_constant;
  PickupCurve curve{.denominator = {1}, .ceiling = 2};
  for (std::size_t i = 1; i < below.size(); ++i) {
    curve.numerator[i - 1] = static_cast<float>((above[i] - at_rest * below[i]) * per_constant);
    curve.denominator[i] = static_cast<float>(below[i] * per_constant);
  }
  return curve;
}

PickupCurve gap_curve(double widest_swing) noexcept {
  const auto swing = static_cast<float>(widest_swing);
  return {{swing}, {1, -swing}, static_cast<float>(closest_approach / widest_swing)};
}

}  // namespace reedbar::piano
