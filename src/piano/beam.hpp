#pragma once

#include <array>

// A reed as an Euler-Bernoulli beam, clamped at one end, with a blob of solder on the other. For any thread.
namespace reedbar::piano {

inline constexpr int mode_count = 7;
using PerMode = std::array<float, mode_count>;

/// The solder's mass as a share of the reed's.
double tip_mass_ratio(int key) noexcept;

/// Each mode's frequency as a multiple of the first's.
PerMode mode_ratios(double tip_mass_ratio) noexcept;

}  // namespace reedbar::piano
