#pragma once

#include <array>

#include "piano/corrections.hpp"
#include "piano/key_setting.hpp"
#include "piano/keys.hpp"
#include "piano/traits.hpp"

namespace reedbar::piano {

/// A trait's values at three keys. A parabola on the trait's even scale joins them, and runs on straight past the ends.
using KeyCurve = std::array<double, 3>;
inline constexpr std::array<int, 3> curve_keys = {33, 63, 93};

/// The two high-pass corners between the plate's charge and the preamp, and one low-pass.
struct PlateCorners {
  double leak_hz = 0;      // The plate's capacitance against its feed resistor.
  double coupling_hz = 0;  // What the coupling capacitors take off the bass.
  double rolloff_us = 0;   // The time constant of what this piano's wiring takes off the treble; 0 for none.

  bool operator==(const PlateCorners&) const = default;
};

/// What one reed adds to the smooth curves. Zero must mean no change: GCC 12 fills the gaps in a constant array with
/// zeros, whatever the members' defaults.
struct ReedTrim {
  double rest = 0;
  double decay_db_per_s = 0;
  double swing_db = 0;

  bool operator==(const ReedTrim&) const = default;
};

/// The middles of the three registers in which dampers are measured.
inline constexpr std::array<int, 3> damper_keys = {42, 66, 88};

/// What makes one piano differ from another: plain, copyable data that `reedbar calibrate` fits to recordings.
struct Voicing {
  std::array<KeyCurve, trait::count> curves{};
  PlateCorners plate;
  std::array<ReedTrim, key_count> trims{};  // From lowest_key up.
  Corrections corrections;                  // When switched on, they take the place of the trims.
  KeyCurve level_db{};                      // The hardest blow's, against an even keyboard.
  std::array<double, 3> damper_db_per_s{};  // Zeros if they were not measured.
  double tremolo_level_db = 0;              // Gain at full depth, beyond the preamp's own.
  std::array<KeySetting, key_count> keys{};

  bool operator==(const Voicing&) const = default;
};

/// The traits of a reed with the pitch of `key`, by the curves alone or with its trim. For any thread.
Traits smooth_traits(const Voicing& voicing, int key) noexcept;
Traits trimmed_traits(const Voicing& voicing, int key) noexcept;

double level_db_at(const Voicing& voicing, int key) noexcept;

/// presets/voicing.toml, the EP200, and presets/voicing-200a.toml, compiled in. For any thread.
const Voicing& factory_voicing() noexcept;
const Voicing& voicing_200a() noexcept;

}  // namespace reedbar::piano
