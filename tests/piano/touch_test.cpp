#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "dsp/units.hpp"
#include "piano/player.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::piano;
using namespace reedbar::test;

namespace {

/// Whole cycles from the start of a note, about a tenth of a second of them.
Audio opening(Player& player, int key, double velocity, const ReedSettings& settings = reeds_alone) {
  const double hz = dsp::hz_from_key(key);
  const Audio audio = player.note(key, velocity, (1 + std::ceil(0.1 * hz)) / hz, settings);
  const AudioView cycles = between(audio, rate, 1 / hz);
  return {cycles.begin(), cycles.end()};
}

double span_db(Player& player, int key, const ReedSettings& settings) {
  return db(rms(opening(player, key, 127, settings)) / rms(opening(player, key, 10, settings)));
}

/// The second mode's sideband, against the fundamental.
double clang_db(int key, const ReedSettings& settings) {
  const Audio audio = Player().note(key, 20, 0.3, settings);
  const double hz = frequency_near(audio, dsp::hz_from_key(key), rate);
  return db(amplitude_at(audio, hz * mode_ratios(tip_mass_ratio(key))[1], rate) / amplitude_at(audio, hz, rate));
}

}  // namespace

TEST_CASE("Level and brightness rise smoothly with velocity on every key", "[long]") {
  Player player;
  for (int key = lowest_key; key <= highest_key; ++key) {
    Audio softer = opening(player, key, 1);
    std::optional<double> slope_before;
    for (int velocity = 7; velocity <= 127; velocity += 6) {
      Audio harder = opening(player, key, velocity);
      const double db_per_step = db(rms(harder) / rms(softer)) / 6;
      const double brightening = brightness_hz(harder, rate) / brightness_hz(softer, rate);
      CAPTURE(key, velocity);
      CHECK(db_per_step > 0);
      CHECK(db_per_step < 1);  // About the least that can be heard.
      CHECK_THAT(db_per_step, WithinAbs(slope_before.value_or(db_per_step), 0.15));
      slope_before = db_per_step;
      CHECK(brightening > 0.995);
      CHECK(std::log2(brightening) * 12 / 6 < 1);  // Semitones for a step of velocity.
      softer = std::move(harder);
    }
  }
}

TEST_CASE("Velocity 10 to 127 spans 20 to 30 dB on every key") {
  const ReedSettings settings{.pickup = GENERATE(PickupLaw::slot, PickupLaw::gap)};
  Player player;
  for (int key = lowest_key; key <= highest_key; ++key) {
    CAPTURE(key, settings.pickup);
    CHECK_THAT(span_db(player, key, settings), WithinAbs(25, 5));
  }
}

TEST_CASE("`dynamics` widens the span and leaves the tone and the hardest note alone") {
  Player player;
  for (const int key : {33, 60, 90}) {
    CAPTURE(key);
    CHECK(span_db(player, key, {.dynamics = 0}) < span_db(player, key, {}) - (key < 90 ? 2 : -1e-3));
    CHECK(span_db(player, key, {.dynamics = 1}) > 38);
    CHECK(player.note(key, 127, 0.05, {.dynamics = 0}) == player.note(key, 127, 0.05, {.dynamics = 1}));
    CHECK_THAT(brightness_hz(opening(player, key, 50, {.noise = 0, .dynamics = 1}), rate),
               WithinRel(brightness_hz(opening(player, key, 50), rate), 1e-4));
  }
}

TEST_CASE("At one velocity, keys 33 to 96 lie within 8 dB") {
  const ReedSettings settings{.pickup = GENERATE(PickupLaw::slot, PickupLaw::gap)};
  Player player;
  for (const int velocity : {10, 40, 64, 100, 127}) {
    std::vector<double> peaks, levels;
    for (int key = 33; key <= 96; ++key) {
      const Audio audio = player.note(key, velocity, 0.3, settings);
      peaks.push_back(peak(audio));
      levels.push_back(rms(audio));
    }
    CAPTURE(velocity, settings.pickup);
    CHECK(db(std::ranges::max(peaks) / std::ranges::min(peaks)) < 8);
    CHECK(db(std::ranges::max(levels) / std::ranges::min(levels)) < 8);
    if (velocity < 127) continue;
    CHECK_THAT(db(std::ranges::max(peaks) / hardest_note_volts), WithinAbs(0, 2));
    CHECK_THAT(db(std::ranges::min(peaks) / hardest_note_volts), WithinAbs(0, 2));
  }
}

TEST_CASE("A note is at full swing within a cycle and a half, as recorded ones are") {
  Player player;
  for (const int key : {33, 50, 70, 90}) {
    const Audio audio = player.note(key, 90, 0.1);
    CHECK(peak(between(audio, rate, 0, 1.5 / dsp::hz_from_key(key))) > 0.85 * peak(audio));
    CHECK(peak(between(audio, rate, 0, 0.2 / dsp::hz_from_key(key))) < 0.5 * peak(audio));
  }
}

TEST_CASE("The action thumps about 30 dB under a treble note, and dies away") {
  Player player;
  const Audio with = player.note(80, 100, 1, {}), without = player.note(80, 100, 1);
  CHECK_THAT(difference_db(between(with, rate, 0, 0.1), between(without, rate, 0, 0.1)), WithinAbs(-30, 6));
  CHECK(difference_db(between(with, rate, 0.9), between(without, rate, 0.9)) < -80);
}

TEST_CASE("A blow rattles the top reed, about 60 dB below a treble note, and less from further down the bar") {
  const auto rattle_db = [](int key) {
    Player player;
    const Audio alone = player.note(key, 110, 0.25);
    Audio action = player.note(key, 110, 0.25, {});
    std::ranges::transform(action, alone, action.begin(), std::minus());
    return db(amplitude_at(between(action, rate, 0.05), dsp::hz_from_key(96), rate) / peak(alone));
  };
  CHECK_THAT(rattle_db(85), WithinAbs(-60, 6));
  CHECK(rattle_db(73) < rattle_db(85) - 6);
  CHECK(rattle_db(36) < -85);
}

TEST_CASE("`bark` brightens a note and barely changes its level") {
  Player player;
  const Audio usual = opening(player, 57, 80);
  double brightness_before = 0;
  for (const float bark : {0.0F, 0.25F, 0.5F, 0.75F, 1.0F}) {
    const Audio audio = opening(player, 57, 80, {.bark = bark, .noise = 0});
    CHECK(brightness_hz(audio, rate) > 1.05 * brightness_before);
    CHECK_THAT(db(rms(audio) / rms(usual)), WithinAbs(0, 3));
    brightness_before = brightness_hz(audio, rate);
  }
}

TEST_CASE("A harder `hammer` gives more clang") {
  const double usual_db = clang_db(64, reeds_alone);
  CHECK(clang_db(64, {.hammer = 0, .noise = 0}) < usual_db - 10);
  CHECK(clang_db(64, {.hammer = 1, .noise = 0}) > usual_db + 5);
}

TEST_CASE("`decay` scales the time that a note rings") {
  const double db_per_s = trimmed_traits(factory_voicing(), 81)[trait::decay_db_per_s];
  for (const float decay : {0.5F, 1.0F, 2.0F}) {
    const Audio audio = Player().note(81, 1, 0.8, {.decay = decay, .noise = 0});
    const double drop = drop_db(between(audio, rate, 0.2, 0.3), between(audio, rate, 0.7, 0.8), 880, rate);
    CHECK_THAT(drop, WithinRel(0.5 * db_per_s / decay, 0.04));
  }
}

TEST_CASE("The soft pedal makes a note quieter and darker") {
  Player open, soft;
  open.bar.press(55, 0.8F, 0);
  soft.bar.press(55, 0.8F, 1);
  CHECK_THAT(db(rms(soft.play(0.2)) / rms(open.play(0.2))), WithinAbs(-5, 2));
  CHECK(brightness_hz(soft.heard, rate) < 0.9 * brightness_hz(open.heard, rate));
}

TEST_CASE("A soft repeat of a loud note neither clicks nor cuts it off") {
  const int key = GENERATE(36, 60, 84);
  for (int phase = 0; phase < 16; ++phase) {
    Player player;
    player.note(key, 120, 0.1 + phase / (16 * dsp::hz_from_key(key)));
    const Audio before = player.play(0.05);
    player.bar.press(key, 0.15F, 0);
    const Audio after = player.play(0.05);
    CAPTURE(key, phase);
    CHECK_THAT(db(rms(after) / rms(before)), WithinAbs(-2, 3));
    CHECK(roughness(between(player.heard, rate, 0.14)) < 1.3 * roughness(before));
  }
}

TEST_CASE("Repeated blows never pile up past the hardest one") {
  const int key = GENERATE(36, 60, 84);
  const ReedSettings settings{.pickup = GENERATE(PickupLaw::slot, PickupLaw::gap), .noise = 0};
  Player player;
  const double hardest = peak(player.note(key, 127, 0.3, settings));
  const Audio chance = noise(0.5, 400, 1);
  for (std::size_t i = 0; i < chance.size(); i += 2) {
    player.bar.press(key, std::min(1.0F, 0.9F + chance[i]), 0);
    player.play(0.02 * (0.5 + chance[i + 1]));
  }
  CAPTURE(key, settings.pickup);
  CHECK(db(peak(player.heard) / hardest) < 1.5);
}
