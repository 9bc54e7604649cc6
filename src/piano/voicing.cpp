#include "piano/voicing.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/units.hpp"

namespace reedbar::piano {
namespace {

double parabola_at(const KeyCurve& curve, int key) noexcept {
  const auto [low, middle, high] = curve;
  const double x = static_cast<double>(key - curve_keys[1]) / (curve_keys[2] - curve_keys[1]);
  const double square = std::abs(x) <= 1 ? x * x : 2 * std::abs(x) - 1;
  return middle + (high - low) / 2 * x + ((high + low) / 2 - middle) * square;
}

double curve_at(int index, KeyCurve curve, int key) noexcept {
  for (double& value : curve) value = to_even_scale(index, value);
  return from_even_scale(index, parabola_at(curve, key));
}

}  // namespace

Traits smooth_traits(const Voicing& voicing, int key) noexcept {
  Traits traits;
  for (int i = 0; i < trait::count; ++i) traits[i] = curve_at(i, voicing.curves[i], key);
  return traits;
}

double level_db_at(const Voicing& voicing, int key) noexcept {
  return parabola_at(voicing.level_db, std::clamp(key, curve_keys.front(), curve_keys.back()));
}

Traits trimmed_traits(const Voicing& voicing, int key) noexcept {
  Traits traits = smooth_traits(voicing, key);
  const ReedTrim& trim = voicing.trims[std::clamp(key, lowest_key, highest_key) - lowest_key];
  traits[trait::rest] += trim.rest;
  traits[trait::swing] *= dsp::gain_from_db(trim.swing_db);
  double& decay = traits[trait::decay_db_per_s];
  decay = std::max(decay + trim.decay_db_per_s, trait_table[trait::decay_db_per_s].lowest);
  return traits;
}

}  // namespace reedbar::piano
