#include <cmath>
#include <limits>

#include "dsp/units.hpp"
#include "piano/player.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::piano;
using namespace reedbar::test;

namespace {

double cents_from(double hz, AudioView audio, double sample_rate) {
  return 1200 * std::log2(frequency_near(audio, hz, sample_rate) / hz);
}

double cents_off(Player& player, int key, const ReedSettings& settings = reeds_alone) {
  const double hz = dsp::hz_from_key(key);
  return cents_from(hz, player.note(key, 30, 0.02 + 16 / hz, settings), player.sample_rate);
}

}  // namespace

TEST_CASE("Every key is within 3 cents of its pitch at every rate") {
  Player player(reeds_alone, GENERATE(44100, 48000, 96000, 192000));
  for (int key = lowest_key; key <= highest_key; ++key) {
    CAPTURE(key, player.sample_rate);
    CHECK(std::abs(cents_off(player, key)) < 3);
  }
}

TEST_CASE("`age` spreads the keys' pitches") {
  Player player;
  double worst_cents = 0;
  for (int key = 60; key < 90; ++key) {
    worst_cents = std::max(worst_cents, std::abs(cents_off(player, key, {.noise = 0, .age = 1})));
  }
  CHECK(worst_cents > 8);
  CHECK(worst_cents < 13);
}

TEST_CASE("A note is the same at every rate") {
  const Audio usual = Player().note(55, 100, 1);
  for (const double rate : {44100, 192000}) {
    const Audio other = Player(reeds_alone, rate).note(55, 100, 1);
    for (const double from_s : {0.0, 0.8}) {
      const double ratio =
          rms(between(other, rate, from_s, from_s + 0.2)) / rms(between(usual, 48000, from_s, from_s + 0.2));
      CHECK_THAT(db(ratio), WithinAbs(0, 0.05));
    }
  }
}

TEST_CASE("A ringing reed follows a bend or a new tuning, without a click") {
  Player player;
  const Audio before = player.note(69, 40, 0.2);
  const double hz = frequency_near(before, 440, 48000);
  SECTION("bend") { player.bar.tick({.noise = 0, .pitch_ratio = 1.125F}); }
  SECTION("tuning") { player.bar.set_pitch(69, 440 * 1.125); }
  player.play(0.05);
  CHECK_THAT(cents_from(hz * 1.125, player.play(0.2), 48000), WithinAbs(0, 0.05));
  CHECK(db(roughness(between(player.heard, 48000, 0.19)) / peak(before)) < -60);
}

TEST_CASE("A key is voiced by its pitch, not its number") {
  Player player;
  const Audio usual = player.note(40, 110, 0.3);
  player.bar.set_pitch(100, dsp::hz_from_key(40));
  const Audio moved = player.note(100, 110, 0.3);
  CHECK_THAT(brightness_hz(moved, 48000), WithinRel(brightness_hz(usual, 48000), 0.02));
  player.bar.release(100, 0.5F);
  player.play(1);
  CHECK(player.bar.silent());
}

TEST_CASE("Any pitch is safe, for a still reed or a ringing one") {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const double hz = GENERATE_COPY(-5.0, 0.0, 3.0, 9000.0, 21000.0, 30000.0, 1e300, infinity, std::nan(""));
  const ReedSettings settings{.pickup = GENERATE(PickupLaw::slot, PickupLaw::gap)};
  Player player;
  player.note(30, 127, 0.05, settings);
  for (const int key : {30, 60}) player.bar.set_pitch(key, hz);
  player.play(0.05);
  for (const int key : {30, 60}) player.bar.press(key, 1, 0);
  player.play(0.2);
  CAPTURE(hz);
  CHECK(peak(player.heard) < 6 * hardest_note_volts);
  for (const int key : {30, 60}) player.bar.release(key, 0.5F);
  player.play(5);
  CHECK(player.bar.silent());
}
