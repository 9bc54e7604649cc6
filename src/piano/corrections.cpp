#include "piano/corrections.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "dsp/fast_math.hpp"

namespace reedbar::piano {
namespace {

constexpr float fade_keys = 12;
constexpr float largest_change = 0.7F;  // A factor of two: a network that errs must not wreck a note.

// Every blow runs the network, so it works on four units at a time.
using Four = float __attribute__((vector_size(4 * sizeof(float))));
using Eight = std::array<Four, 2>;
static_assert(Corrections::hidden_count == 8 && Corrections::input_count == 2 && Corrections::output_count == 11);

Four four_at(const float* values) noexcept {
  Four four;
  std::memcpy(&four, values, sizeof four);
  return four;
}

/// The sums of neighbouring lanes, `a`'s and then `b`'s.
Four pair_sums(Four a, Four b) noexcept {
  return __builtin_shufflevector(a, b, 0, 2, 4, 6) + __builtin_shufflevector(a, b, 1, 3, 5, 7);
}

/// The four units from `first` on.
template <class Weights, class Biases>
[[gnu::always_inline]] inline Four units(const Eight& inputs, const Weights& weights, const Biases& biases,
                                         int first) noexcept {
  const auto products = [&](int unit) {
    const float* row = &weights[(first + unit) * Corrections::hidden_count];
    return four_at(row) * inputs[0] + four_at(row + 4) * inputs[1];
  };
  return four_at(&biases[first]) + pair_sums(pair_sums(products(0), products(1)), pair_sums(products(2), products(3)));
}

// Softsign saturates as tanh does, for the price of a division.
Four softsign(Four sums) noexcept { return sums / (1 + (sums < 0 ? -sums : sums)); }

}  // namespace

Corrections::Inputs correction_inputs(float key, float velocity) noexcept {
  return {(key - 63) / 30, 2 * velocity - 1};
}

Corrections::Outputs corrections_for(const Corrections& network, float key, float velocity) noexcept {
  const float trained_key = std::min(std::max(key, network.keys[0]), network.keys[1]);
  const float fade = std::max(0.0F, 1 - std::abs(key - trained_key) / fade_keys);
  const Corrections::Inputs in = correction_inputs(trained_key, velocity);
  const auto from_inputs = [&, inputs = Four{in[0], in[1], in[0], in[1]}](int first) {
    const float* rows = &network.weights_1[first * Corrections::input_count];
    return softsign(four_at(&network.biases_1[first]) + pair_sums(four_at(rows) * inputs, four_at(rows + 4) * inputs));
  };
  const Eight first{from_inputs(0), from_inputs(4)};
  const Eight second{softsign(units(first, network.weights_2, network.biases_2, 0)),
                     softsign(units(first, network.weights_2, network.biases_2, 4))};
  Corrections::Outputs changes;
  const auto write = [&](int unit) {
    constexpr Four most = Four{} + largest_change;
    Four four = units(second, network.weights_3, network.biases_3, unit);
    four = four < most ? four : most;
    four = fade * (four > -most ? four : -most);
    std::memcpy(&changes[unit], &four, sizeof four);
  };
  write(Corrections::output_count - 4);  // These overlap the next.
  write(4);
  write(0);
  return changes;
}

Traits corrected(Traits traits, const Corrections& network, float key, float velocity) noexcept {
  const Corrections::Outputs changes = corrections_for(network, key, velocity);
#pragma GCC unroll 16
  for (int i = 0; i < Corrections::output_count; ++i) {
    const TraitInfo& info = trait_table[i];
    const double change = info.logarithmic ? traits[i] * dsp::small_expm1(changes[i]) : changes[i];
    traits[i] = std::min(std::max(traits[i] + change, info.lowest), info.highest);
  }
  return traits;
}

}  // namespace reedbar::piano
