#pragma once

#include <array>

#include "piano/traits.hpp"

// How a reed's capacitance to the pickup plate depends on its displacement y. For any thread.
namespace reedbar::piano {

enum class PickupLaw { slot, gap };

constexpr PickupLaw other_than(PickupLaw law) noexcept {
  return law == PickupLaw::slot ? PickupLaw::gap : PickupLaw::slot;
}

/// One term of the slot's curve: (height + step · t) / (1 + t²), where t = (y − centre) / width.
struct SlotTerm {
  double centre, width, height, step;
};

/// The reed rests at the lip of a slot, swings through a peak of capacitance inside it, and out into the fringing
/// field.
std::array<SlotTerm, 3> slot_terms(const Traits& traits) noexcept;

/// The widest swing whose harmonics have died away before they would alias into the audible band at 44.1 kHz. It is
/// the same at every sample rate, so that the piano is too.
double widest_slot_swing(const Traits& traits, double hz) noexcept;

/// The reed approaches a plate at y = 1, and the capacitance changes by y / (1 − y).
inline constexpr double widest_gap_swing = 0.85;
double gap_swing(int key) noexcept;

/// Either law as a ratio of polynomials, which takes one division: x · numerator(x) / denominator(x), lowest power
/// first. x is the displacement as a share of the widest swing.
struct PickupCurve {
  std::array<float, 6> numerator{};
  std::array<float, 7> denominator{};
  float ceiling = 0;  // x stops here.

  /// The change in capacitance from rest.
  float operator()(float x) const noexcept;

  /// This curve's output times `gain`, for its input times `stretch`.
  PickupCurve scaled(float gain, float stretch = 1) const noexcept;
};

PickupCurve slot_curve(const Traits& traits, double widest_swing) noexcept;
PickupCurve gap_curve(double widest_swing) noexcept;

}  // namespace reedbar::piano
