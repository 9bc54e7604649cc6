#include "piano/corrections.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "piano/player.hpp"
#include "piano/voicing.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

TEST_CASE("Corrections fade to nothing over an octave outside the trained keys") {
  piano::Corrections network{.keys = {50, 70}};
  network.biases_3[0] = 0.4F;
  const auto change = [&](float key) { return piano::corrections_for(network, key, 0.5F)[0]; };
  CHECK(change(50) == 0.4F);
  CHECK(change(70) == 0.4F);
  CHECK_THAT(change(76), WithinAbs(0.2, 1e-6));
  CHECK(change(38) == 0);
  CHECK(change(108) == 0);
}

TEST_CASE("With `mlp` on, a note plays with the corrected traits") {
  piano::Voicing voicing = piano::factory_voicing();
  voicing.trims = {};
  voicing.corrections = {.keys = {33, 96}};
  voicing.corrections.biases_3[piano::trait::decay_db_per_s] = std::log(1.5F);
  Player player(reeds_alone, 48000, voicing);
  const auto drop = [&](bool corrections) {
    const Audio audio = player.note(84, 1, 1, {.noise = 0, .corrections = corrections});
    return db(rms(between(audio, 48000, 0.1, 0.2)) / rms(between(audio, 48000, 0.9, 1)));
  };
  CHECK_THAT(drop(true) / drop(false), WithinAbs(1.5, 0.02));
}

TEST_CASE("a blow's traits are those that the plain network gives") {
  std::minstd_rand random(7);
  const auto draw = [&] { return std::uniform_real_distribution(-0.6F, 0.6F)(random); };
  piano::Corrections network{.keys = {33, 96}};
  const auto fill = [&](auto&... arrays) { (std::ranges::generate(arrays, draw), ...); };
  const auto layer = [](const auto& inputs, const auto& weights, auto sums, bool hidden) {
    for (std::size_t unit = 0; unit < sums.size(); ++unit) {
      for (std::size_t i = 0; i < inputs.size(); ++i) sums[unit] += weights[unit * inputs.size() + i] * inputs[i];
      sums[unit] = hidden ? sums[unit] / (1 + std::abs(sums[unit])) : std::clamp(sums[unit], -0.7F, 0.7F);
    }
    return sums;
  };
  for (int key = 33; key <= 96; key += 3) {
    fill(network.weights_1, network.biases_1, network.weights_2, network.biases_2, network.weights_3, network.biases_3);
    const float velocity = 0.5F + draw() / 2;
    const auto first = layer(piano::correction_inputs(key, velocity), network.weights_1, network.biases_1, true);
    const auto second = layer(first, network.weights_2, network.biases_2, true);
    const piano::Traits smooth = piano::smooth_traits(piano::factory_voicing(), key);
    const piano::Traits wanted = piano::changed(smooth, layer(second, network.weights_3, network.biases_3, false));
    const piano::Traits traits = piano::corrected(smooth, network, key, velocity);
    for (int i = 0; i < piano::trait::count; ++i) {
      CHECK_THAT(traits[i], WithinAbs(wanted[i], 1e-5 * (1 + std::abs(wanted[i]))));
    }
  }
}
