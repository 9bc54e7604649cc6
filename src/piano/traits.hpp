#pragma once

#include <array>
#include <string_view>

// The numbers that describe one reed and its slot in the pickup plate. Lengths are in half-widths of the peak of the
// capacitance curve, and heights are shares of that peak's: see piano/pickup.hpp.
namespace reedbar::piano {

namespace trait {
enum Index {
  swing,
  decay_db_per_s,
  drag,
  rest,
  lip_offset,
  lip_width,
  lip_height,
  lip_step,
  fringe_offset,
  fringe_width,
  fringe_height,
  fringe_step,
  peak_step,
  touch,
  count
};
}  // namespace trait

using Traits = std::array<double, trait::count>;

struct TraitInfo {
  std::string_view name;  // Its key in a voicing file.
  std::string_view meaning;
  double lowest;
  double highest;
  bool logarithmic;  // Varies by ratios, not by differences.
};

inline constexpr std::array<TraitInfo, trait::count> trait_table = {{
    {"swing", "Amplitude of the hardest blow", 0.01, 100, true},
    {"decay_db_per_s", "Decay of a small swing", 0.5, 200, true},
    {"drag", "Extra decay at the hardest swing, as a multiple of that", 0.01, 10, true},
    {"rest", "From the resting reed to the peak of capacitance", -5, 5, false},
    {"lip_offset", "From the peak to the lip, where the reed enters the slot", -5, 5, false},
    {"lip_width", "Half-width of the lip", 0.2, 5, true},
    {"lip_height", "Bump of capacitance at the lip", -2, 2, false},
    {"lip_step", "Step of capacitance across the lip", -2, 2, false},
    {"fringe_offset", "From the peak to the middle of the fringing field", -10, 10, false},
    {"fringe_width", "Half-width of the fringing field", 1, 20, true},
    {"fringe_height", "Bump of capacitance from the fringing field", 0.1, 30, true},
    {"fringe_step", "Step of capacitance across the fringing field", -10, 10, false},
    {"peak_step", "Step of capacitance across the peak", -2, 2, false},
    {"touch", "The power of hammer speed that gives the swing", 0.5, 6, true},
}};

/// Traits are interpolated, fitted and corrected on an even scale: the logarithm, for those that vary by ratios.
double to_even_scale(int index, double value) noexcept;

/// The way back, which keeps the trait within its range.
double from_even_scale(int index, double value) noexcept;

/// Adds `changes`, which are on the even scale, to the leading traits.
template <std::size_t Count, class Number>
Traits changed(Traits traits, const std::array<Number, Count>& changes) noexcept {
  for (int i = 0; i < static_cast<int>(Count); ++i) {
    if (changes[i] != 0) traits[i] = from_even_scale(i, to_even_scale(i, traits[i]) + changes[i]);
  }
  return traits;
}

}  // namespace reedbar::piano
