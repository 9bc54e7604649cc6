#include <algorithm>
#include <cmath>
#include <random>

#include "piano/player.hpp"
#include "support/catch.hpp"
#include "support/heap.hpp"

using namespace reedbar;
using namespace reedbar::piano;
using namespace reedbar::test;

namespace {

float share(std::mt19937& random) { return static_cast<float>(random() % 101) / 100; }

ReedSettings random_settings(std::mt19937& random) {
  return {random() % 2 == 0 ? PickupLaw::slot : PickupLaw::gap,
          share(random),
          share(random),
          0.5F + 1.5F * share(random),
          share(random),
          share(random),
          share(random),
          random() % 2 == 0,
          0.9F + 0.2F * share(random)};
}

void random_event(ReedBar& bar, std::mt19937& random) {
  const int key = 15 + 5 * static_cast<int>(random() % 21);  // Some have no reed.
  const float value = share(random);
  switch (random() % 8) {
    case 0: return bar.tick(random_settings(random));
    case 1: return bar.set_pedal_lift(key, value);
    case 2: return bar.set_pitch(key, 30 * std::exp2(7 * value));
    case 3:
    case 4: return bar.release(key, value);
    default: return bar.press(key, value, share(random));
  }
}

/// Random events at random frames, in blocks of at most `block` frames.
void improvise(ReedBar& bar, unsigned seed, int block, Audio& audio) {
  std::mt19937 random(seed);
  const auto end = static_cast<int>(audio.size());
  for (int at = 0; at < end;) {
    random_event(bar, random);
    for (const int next = std::min(end, at + static_cast<int>(random() % 300)); at < next;) {
      const int frames = std::min(block, next - at);
      bar.process(&audio[at], frames);
      at += frames;
    }
  }
}

Audio improvised(unsigned seed, int block, dsp::Isa isa = dsp::best_isa()) {
  ReedBar bar(48000, factory_voicing(), isa);
  Audio audio(48000);
  CHECK(heap_calls_in([&] { improvise(bar, seed, block, audio); }) == 0);
  return audio;
}

}  // namespace

TEST_CASE("Any playing gives the same bits for any block size, stays bounded, and never touches the heap") {
  const unsigned seed = GENERATE(1, 2, 3, 4, 5, 6);
  const Audio whole = improvised(seed, 8192);
  CHECK(peak(whole) > hardest_note_volts);
  CHECK(peak(whole) < 40 * hardest_note_volts);
  for (const int block : {1, 17, 32}) CHECK((improvised(seed, block) == whole));
  CHECK(difference_db(improvised(seed, 64, dsp::Isa::baseline), whole) < -90);
}

TEST_CASE("A note starts on its very frame, wherever that falls") {
  const Audio alone = Player().note(70, 100, 0.05);
  for (const int frames : {1, 13, 31, 32, 77}) {
    Player with, without;
    for (Player* player : {&with, &without}) player->note(45, 60, (frames + 0.5) / 48000);
    with.bar.press(70, 100.0F / 127, 0);
    Audio added = with.play(0.05);
    std::ranges::transform(added, without.play(0.05), added.begin(), std::minus());
    CAPTURE(frames);
    CHECK(difference_db(added, alone) < -50);
  }
}

TEST_CASE("A note is the same after a reset as on a new piano") {
  Player player;
  const Audio first = player.note(50, 100, 0.2, {});
  Audio scratch(5000);
  improvise(player.bar, 7, 64, scratch);
  player.bar.set_pitch(50, dsp::hz_from_key(50));
  CHECK((player.note(50, 100, 0.2, {}) == first));
}

TEST_CASE("Released reeds fall to exactly nothing, with no step") {
  Player player(ReedSettings{});
  CHECK(player.bar.silent());
  for (int key = lowest_key; key <= highest_key; ++key) player.bar.press(key, 1, 0);
  player.play(0.1);
  CHECK(player.bar.sounding_reeds() == key_count);
  for (int key = lowest_key; key <= highest_key; ++key) player.bar.release(key, 0.5F);
  player.play(1);
  CHECK(player.bar.sounding_reeds() == highest_key - 91);
  player.play(6);
  CHECK(player.bar.silent());
  CHECK(peak(player.play(0.1)) == 0);
  while (player.heard.back() == 0) player.heard.pop_back();
  CHECK(db(peak(AudioView(player.heard).last(200)) / hardest_note_volts) < -88);
}

TEST_CASE("A damped bass reed is retired with no tick") {
  Player player;
  for (const int key : {21, 36, 50}) {
    player.note(key, 110, 0.2);
    player.bar.release(key, 0.5F);
    player.bar.press(100, 0, 0);  // Keeps the plate awake, and is taken out again below.
    Player other;
    other.bar.press(100, 0, 0);
    Audio tail = player.play(1);
    std::ranges::transform(tail, other.play(1), tail.begin(), std::minus());
    CHECK(player.bar.sounding_reeds() == 1);
    CHECK(db(roughness(between(tail, 48000, 0.2)) / hardest_note_volts) < -110);
  }
}

TEST_CASE("The upper modes of a held note are retired with no tick") {
  const Audio audio = Player().note(57, 50, 2, {.pickup = PickupLaw::gap, .hammer = 0.2F, .noise = 0});
  for (int tenth = 2; tenth < 20; ++tenth) {
    const double from_s = tenth / 10.0;
    CHECK(roughness(between(audio, 48000, from_s)) < 1.05 * roughness(between(audio, 48000, from_s - 0.1, from_s)));
  }
}

TEST_CASE("Any setting may jump under a chord without a click") {
  const ReedSettings usual = reeds_alone;
  const ReedSettings other =
      GENERATE(ReedSettings{.pickup = PickupLaw::gap, .noise = 0},
               ReedSettings{.bark = 1, .hammer = 1, .noise = 1, .dynamics = 0, .corrections = true},
               ReedSettings{.decay = 0.5F, .noise = 0, .age = 1});
  const bool outwards = GENERATE(true, false);
  Player player(outwards ? usual : other);
  for (const int key : {48, 55, 64}) player.bar.press(key, 0.3F, 0);
  player.play(0.6);
  const Audio before = player.play(0.1003);
  player.bar.tick(outwards ? other : usual);
  player.play(0.1);
  const Audio after = player.play(0.1);
  CHECK(roughness(between(player.heard, 48000, 0.69)) <
        std::max(roughness(before), roughness(after)) + dsp::gain_from_db(-60) * peak(player.heard));
}

TEST_CASE("A held note that changes its pickup goes on as if it had been struck with the new one") {
  const PickupLaw law = GENERATE(PickupLaw::slot, PickupLaw::gap);
  Player player;
  for (const int key : {33, 57, 90}) {
    for (const int velocity : {5, 50, 127}) {
      const Audio native = player.note(key, velocity, 0.4, {.pickup = law, .noise = 0});
      player.note(key, velocity, 0.1, {.pickup = other_than(law), .noise = 0});
      player.bar.tick({.pickup = law, .noise = 0});
      player.play(0.3);
      CAPTURE(law, key, velocity);
      CHECK_THAT(db(rms(between(player.heard, 48000, 0.2)) / rms(between(native, 48000, 0.2))), WithinAbs(0, 1));
    }
  }
}

TEST_CASE("A pickup change that is taken back half way leaves the note as it was") {
  Player player;
  const Audio plain = player.note(57, 50, 0.5);
  player.note(57, 50, 0.1);
  player.bar.tick({.pickup = PickupLaw::gap, .noise = 0});
  player.play(0.01);
  player.bar.tick(reeds_alone);
  player.play(0.39);
  CHECK(difference_db(between(player.heard, 48000, 0.3, 0.49), between(plain, 48000, 0.3, 0.49)) < -70);
  CHECK(db(roughness(between(player.heard, 48000, 0.09)) / peak(plain)) < -50);
}

TEST_CASE("A voicing at the ends of every range still plays within bounds") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 40; ++trial) {
    Voicing voicing = factory_voicing();
    for (int i = 0; const TraitInfo& info : trait_table) {
      for (double& value : voicing.curves[i++]) value = random() % 2 == 0 ? info.lowest : info.highest;
    }
    ReedBar bar(44100, voicing);
    Audio audio(8000);
    improvise(bar, trial, 64, audio);
    CAPTURE(trial);
    CHECK(peak(audio) < 100 * hardest_note_volts);
  }
}
