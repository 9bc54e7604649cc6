#include "piano/voicing.hpp"

#include <algorithm>
#include <cmath>

namespace reedbar::piano {
namespace {

double curve_at(int index, const KeyCurve& curve, int key) noexcept {
  const double low = to_even_scale(index, curve[0]);
  const double middle = to_even_scale(index, curve[1]);
  const double high = to_even_scale(index, curve[2]);
  const double x = static_cast<double>(key - curve_keys[1]) / (curve_keys[2] - curve_keys[1]);
  const double square = std::abs(x) <= 1 ? x * x : 2 * std::abs(x) - 1;
  return from_even_scale(index, middle + (high - low) / 2 * x + ((high + low) / 2 - middle) * square);
}

}  // namespace

Traits smooth_traits(const Voicing& voicing, int key) noexcept {
  Traits traits;
  for (int i = 0; i < trait::count; ++i) traits[i] = curve_at(i, voicing.curves[i], key);
  return traits;
}

Traits trimmed_traits(const Voicing& voicing, int key) noexcept {
  Traits traits = smooth_traits(voicing, key);
  const ReedTrim& trim = voicing.trims[std::clamp(key, lowest_key, highest_key) - lowest_key];
  traits[trait::rest] += trim.rest;
  double& decay = traits[trait::decay_db_per_s];
  decay = std::max(decay + trim.decay_db_per_s, trait_table[trait::decay_db_per_s].lowest);
  return traits;
}

}  // namespace reedbar::piano
