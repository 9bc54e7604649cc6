#include "piano/corrections.hpp"

#include <algorithm>
#include <cmath>

namespace reedbar::piano {
namespace {

constexpr float fade_keys = 12;
constexpr float largest_change = 0.7F;  // A factor of two: a network that errs must not wreck a note.

template <std::size_t In, std::size_t Out>
std::array<float, Out> layer(const std::array<float, In>& inputs, const std::array<float, In * Out>& weights,
                             std::array<float, Out> sums) noexcept {
  for (std::size_t unit = 0; unit < Out; ++unit) {
    for (std::size_t i = 0; i < In; ++i) sums[unit] += weights[unit * In + i] * inputs[i];
  }
  return sums;
}

// Softsign saturates as tanh does, for the price of a division.
Corrections::Hidden softsign(Corrections::Hidden sums) noexcept {
  for (float& sum : sums) sum /= 1 + std::abs(sum);
  return sums;
}

}  // namespace

Corrections::Inputs correction_inputs(float key, float velocity) noexcept {
  return {(key - 63) / 30, 2 * velocity - 1};
}

Corrections::Outputs corrections_for(const Corrections& network, float key, float velocity) noexcept {
  const float trained_key = std::min(std::max(key, network.keys[0]), network.keys[1]);
  const float fade = std::max(0.0F, 1 - std::abs(key - trained_key) / fade_keys);
  const auto first = softsign(layer(correction_inputs(trained_key, velocity), network.weights_1, network.biases_1));
  const auto second = softsign(layer(first, network.weights_2, network.biases_2));
  auto changes = layer(second, network.weights_3, network.biases_3);
  for (float& change : changes) change = fade * std::clamp(change, -largest_change, largest_change);
  return changes;
}

}  // namespace reedbar::piano
