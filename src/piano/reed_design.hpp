#pragma once

#include <array>
#include <span>

#include "piano/beam.hpp"
#include "piano/damper.hpp"
#include "piano/felt_noise.hpp"
#include "piano/pickup.hpp"
#include "piano/voicing.hpp"

namespace reedbar::piano {

/// The peak of one hardest note, give or take the spikes of the bass.
inline constexpr float hardest_note_volts = 0.063F;

/// A hammer's speed for a key's velocity, both from 0 to 1. A slower hammer than this would not reach the reed.
inline constexpr double slowest_hammer = 0.33;
inline double hammer_speed(double velocity) noexcept { return slowest_hammer + (1 - slowest_hammer) * velocity; }

/// One reed under one pickup law. Amplitudes are shares of the widest swing.
struct PickupDesign {
  PickupCurve curve;  // In volts, with the gain that evens the keyboard.
  float gain = 0;     // That gain.
  double widest_swing = 0;
  float hardest = 0;     // The amplitude of the hardest blow.
  float nearness = 0;    // How much of the gap that blow closes; 0 with the slot.
  float touch = 0;       // The swing goes as this power of speed.
  float slowest = 0;     // The speed at velocity 0.
  float swing_span = 0;  // Nepers of swing from velocity 10 to 127,
  float level_span = 0;  // and of output.
  float faintest = 0;    // An amplitude that nobody can hear.
};

/// All that can be worked out beforehand about a reed of one pitch.
struct ReedDesign {
  int key = 0;  // Whose pitch this is in equal temperament.
  double hz = 0;
  Traits traits{};
  Traits smooth_traits{};  // Without the trim.
  PerMode ratios{};
  DamperDesign damper;
  std::span<const float> felt_noise;
  std::array<PickupDesign, 2> pickups;

  const PickupDesign& under(PickupLaw law) const noexcept { return pickups[static_cast<int>(law)]; }
};

/// Too slow for the audio thread. The result refers to `felt_noise`.
ReedDesign design_reed(const Voicing& voicing, int key, const FeltNoise& felt_noise) noexcept;

}  // namespace reedbar::piano
