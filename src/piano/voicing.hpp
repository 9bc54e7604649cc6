#pragma once

#include <array>

#include "piano/corrections.hpp"
#include "piano/keys.hpp"
#include "piano/traits.hpp"

namespace reedbar::piano {

/// A trait's values at three keys. A parabola on the trait's even scale joins them, and runs on straight past the ends.
using KeyCurve = std::array<double, 3>;
inline constexpr std::array<int, 3> curve_keys = {33, 63, 93};

/// The two high-pass corners between the plate's charge and the preamp.
struct PlateCorners {
  double leak_hz = 0;      // The plate's capacitance against its feed resistor.
  double coupling_hz = 0;  // What the coupling capacitors take off the bass.

  bool operator==(const PlateCorners&) const = default;
};

/// How one reed departs from the smooth curves.
struct ReedTrim {
  double rest = 0;   // Added.
  double decay = 1;  // A factor.

  bool operator==(const ReedTrim&) const = default;
};

/// What makes one piano differ from another: plain, copyable data that `reedbar calibrate` fits to recordings.
struct Voicing {
  std::array<KeyCurve, trait::count> curves{};
  PlateCorners plate;
  std::array<ReedTrim, key_count> trims{};  // From lowest_key up.
  Corrections corrections;

  bool operator==(const Voicing&) const = default;
};

/// The traits of the reed whose pitch is that of `key`, its trim included. For any thread.
Traits traits_at(const Voicing& voicing, int key) noexcept;

/// presets/voicing.toml, compiled in. For any thread.
const Voicing& factory_voicing() noexcept;

}  // namespace reedbar::piano
