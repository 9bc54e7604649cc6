#include "piano/corrections.hpp"

#include "piano/player.hpp"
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
