#pragma once

#include "piano/reed_design.hpp"
#include "piano/reed_settings.hpp"
#include "piano/variation.hpp"

namespace reedbar::piano {

/// `bark` scales the swing by up to this factor, either way.
inline constexpr float widest_bark = 2;

/// What a hammer would do to a reed at rest.
struct Blow {
  PerMode amplitudes{};  // As shares of the widest swing.
  int modes = 0;         // How many are worth sounding.
  float force = 0;       // As a share of the hardest blow's,
  float hardest = 0;     // whose amplitude is this.
  float onset_s = 0;     // To full swing.
  float gain = 0;
  float felt_noise = 0;  // As an amplitude.
  float thump_volts = 0;
};

/// A mode that is this far below the first is not worth sounding.
inline constexpr float masked_mode = 2e-5F;

/// The soft pedal shortens the hammer's travel, by an estimated 30 %.
inline float softened(float velocity, float soft_pedal) noexcept { return velocity * (1 - 0.3F * soft_pedal); }

/// The felt hammers, as the settings voice them. For the audio thread.
class Hammer {
 public:
  explicit Hammer(const ReedSettings& settings = {}) noexcept;

  /// `velocity` runs from 0 to 1. `swing` scales the design's.
  Blow strike(const ReedDesign& design, PickupLaw law, const Variation& variation, float hz, float velocity,
              float swing) const noexcept;

 private:
  float dynamics_gain(const PickupDesign& pickup, float force, float log_force) const noexcept;

  ReedSettings settings_;
  float bark_;
  float softness_;
};

}  // namespace reedbar::piano
