#include "dsp/units.hpp"
#include "engine/player.hpp"
#include "engine/tuning.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

constexpr double ringing_db = -40;
constexpr double damped_db = -90;

double cents_from(double hz, Player& player) {
  return 1200 * std::log2(frequency_near(player.wait(0.1).listen(0.3), hz, player.rate) / hz);
}

double level_after_release_with_pedal(int value, const char* setting = "pedal_invert=0") {
  return Player({"trem_depth=0", setting}).cc(64, value).on(60).wait(0.1).off(60).level_soon();
}

}  // namespace

TEST_CASE("A note-on with velocity 0 is a note-off with release velocity 64") {
  Player zero({"release_velocity=1"}), plain({"release_velocity=1"});
  CHECK(zero.on(60).wait(0.1).on(60, 0).listen(0.2) == plain.on(60).wait(0.1).off(60, 64).listen(0.2));
  CHECK(zero.level_soon() < damped_db);
}

TEST_CASE("Release velocity is ignored unless it is switched on") {
  const auto release = [](const char* setting, int velocity) {
    return Player({"trem_depth=0", setting}).on(48).wait(0.1).off(48, velocity).listen(0.15);
  };
  CHECK(release("release_velocity=0", 0) == release("release_velocity=0", 127));
  CHECK(db(rms(release("release_velocity=1", 0))) > db(rms(release("release_velocity=1", 127))) + 1);
}

TEST_CASE("CC123 lifts the keys and respects the pedal, and CC121 lifts the pedals") {
  Player player;
  CHECK(player.on(60).wait(0.1).cc(123, 0).level_soon() < damped_db);
  const int pedal = GENERATE(64, 66);
  CHECK(player.on(60).cc(pedal, 127).wait(0.1).cc(123, 0).level_soon() > ringing_db);
  CHECK(player.cc(121, 0).level_soon() < damped_db);
}

TEST_CASE("CC120 and panic silence undamped reeds and effect tails within 5 ms, without a step") {
  Player player({"reverb_mix=0.5", "reverb_decay=8", "circuit=echo", "drive_on=1", "tube_on=1", "width=1"});
  const double natural = roughness(player.cc(64, 127).on(95).on(40).listen(0.5));
  if (GENERATE(true, false)) {
    player.cc(120, 0);
  } else {
    player.engine.panic();
  }
  CHECK(db(peak(player.wait(0.005).listen(1))) < -120);
  CHECK(roughness(between(player.left, player.rate, 0.499)) < 4 * natural);
  CHECK(player.on(60).level_soon() > ringing_db);
}

TEST_CASE("A note that follows CC120 in the same frame sounds") {
  CHECK(Player().on(50).wait(0.1).cc(120, 0).on(60).level_soon() > ringing_db);
}

TEST_CASE("A continuous pedal works between 25 and 95, half-pedalling included") {
  CHECK(level_after_release_with_pedal(20) < damped_db);
  const double held = Player().on(60).wait(0.1).level_soon();
  CHECK_THAT(level_after_release_with_pedal(99), WithinAbs(held, 0.1));
  double previous = -300;
  int partly_damped = 0;
  for (int value = 40; value <= 95; value += 5) {
    const double level = level_after_release_with_pedal(value);
    CHECK(level >= previous);
    partly_damped += level > held - 60 && level < held - 3;
    previous = level;
  }
  CHECK(partly_damped >= 3);
}

TEST_CASE("The pedal's travel can be moved and inverted, and nothing sustains before the first CC64") {
  CHECK(level_after_release_with_pedal(0, "pedal_invert=1") > ringing_db);
  CHECK(level_after_release_with_pedal(127, "pedal_invert=1") < damped_db);
  CHECK(level_after_release_with_pedal(40, "pedal_max=40") > ringing_db);
  CHECK(level_after_release_with_pedal(90, "pedal_min=90") < damped_db);
  CHECK(level_after_release_with_pedal(127, "pedal_min=100") > ringing_db);
  CHECK(Player({"pedal_invert=1"}).on(60).wait(0.1).off(60).level_soon() < damped_db);
}

TEST_CASE("Pedalling again catches what is left of a note") {
  Player player;
  const double before = db(rms(player.on(40).wait(0.2).listen(0.1)));
  const double caught = db(rms(player.off(40).wait(0.06).cc(64, 127).wait(0.1).listen(0.1)));
  CHECK(caught < before - 3);
  CHECK(player.level_soon() > caught - 6);
}

TEST_CASE("A re-struck key that is still down outlasts the pedal") {
  CHECK(Player().cc(64, 127).on(60).wait(0.1).off(60).on(60).wait(0.1).cc(64, 0).level_soon() > ringing_db);
}

TEST_CASE("A soft repeat of a loud note under the pedal neither clicks nor cuts it") {
  const int key = GENERATE(36, 60, 84);
  const double delay_seconds = GENERATE(0.2, 0.2013, 0.2071);
  Player player({"trem_depth=0", "noise=0"});
  const Audio before = player.cc(64, 127).on(key, 127).wait(delay_seconds - 0.1).off(key).listen(0.1);
  const Audio after = player.on(key, 20).listen(0.1);
  CHECK(roughness(between(player.left, player.rate, delay_seconds - 0.01)) < 1.5 * roughness(before));
  CHECK(db(rms(after)) > db(rms(before)) - 6);
}

TEST_CASE("Sostenuto holds only the keys that were down") {
  Player player;
  const Audio heard = player.on(48).cc(66, 127).on(65).wait(0.1).cc(66, 120).off(48).off(65).wait(0.4).listen(0.3);
  CHECK(db(amplitude_at(heard, dsp::hz_from_key(48), player.rate)) > -50);
  CHECK(db(amplitude_at(heard, dsp::hz_from_key(65), player.rate)) < damped_db);
  CHECK(player.cc(66, 0).level_soon() < damped_db);
}

TEST_CASE("The soft pedal is softer") {
  CHECK(Player().cc(67, 127).on(60).level_soon() < Player().on(60).level_soon() - 1.5);
}

TEST_CASE("velocity_max rescales, and velocity_curve bends the touch") {
  CHECK(Player({"velocity_max=100"}).on(60, 100).listen(0.1) == Player({}).on(60, 127).listen(0.1));
  CHECK(Player({"velocity_max=100"}).on(60, 120).listen(0.1) == Player({}).on(60, 127).listen(0.1));
  const auto level = [](const char* curve, int velocity) { return Player({curve}).on(60, velocity).level_soon(); };
  CHECK(level("velocity_curve=1", 50) > level("velocity_curve=0", 50) + 2);
  CHECK(level("velocity_curve=-1", 50) < level("velocity_curve=0", 50) - 2);
  CHECK(level("velocity_curve=-1", 127) == level("velocity_curve=1", 127));
}

TEST_CASE("CC88 gives the low bits of the next velocity alone") {
  const double fine = Player().cc(88, 64).on(60, 20).level_soon();
  CHECK(fine > Player().on(60, 20).level_soon());
  CHECK(fine < Player().on(60, 21).level_soon());
  Player player;
  CHECK(player.cc(88, 64).on(50, 20).on(60, 20).engine.status().last_blow == 20.F / 127);
}

TEST_CASE("Clock, active sensing, SysEx, CC7 and broken messages have no effect") {
  Player player;
  player.on(60).wait(0.05);
  using Bytes = std::vector<std::uint8_t>;
  for (const Bytes& message :
       {Bytes{0xF8}, Bytes{0xFE}, Bytes{0xF0, 0x7E, 0x7F, 0x09, 0x01, 0xF7}, Bytes{0xF2, 60, 100}, Bytes{0xB0, 7, 0},
        Bytes{0xC0, 5}, Bytes{}, Bytes{0x80, 60}, Bytes{0x90, 200, 100}, Bytes{0x90, 64, 200}, Bytes{0x10, 64, 100}}) {
    player.engine.midi(message);
  }
  CHECK(player.listen(0.1) == Player().on(60).wait(0.05).listen(0.1));
}

TEST_CASE("Keys beyond the real 64 sound at their own pitch, or not at all without full_range") {
  const int key = GENERATE(21, 32, 97, 108);
  Player player({"trem_depth=0", "noise=0"});
  // The third harmonic, in the bass: it lies clear of its neighbours in a short window.
  CHECK(std::abs(cents_from(dsp::hz_from_key(key) * (key < 33 ? 3 : 1), player.on(key).wait(0.01))) < 3.5);
  CHECK(peak(Player({"full_range=0"}).on(key).listen(0.1)) == 0);
  CHECK(peak(Player().on(key < 33 ? 20 : 109).listen(0.1)) == 0);
}

TEST_CASE("Notes still release after transpose or midi_channel changes") {
  const char* change = GENERATE("transpose=5", "midi_channel=9", "full_range=0", "key_low=70", "key_high=20");
  Player player;
  CHECK(player.on(60).on(30).wait(0.1).set(change).level_soon() > ringing_db);
  CHECK(player.off(60).off(30).wait(0.4).level_soon() < damped_db);
  CHECK(player.engine.status().keys_down == 0);
}

TEST_CASE("A pedal that is down does not stick when midi_channel changes") {
  CHECK(Player().cc(64, 127).on(60).wait(0.1).off(60).set("midi_channel=2").level_soon() < damped_db);
}

TEST_CASE("Only the chosen channel plays, and a key is up once every channel has let go") {
  Player player({"midi_channel=2"});
  CHECK(peak(player.send(0x90, 60, 100).listen(0.05)) == 0);
  CHECK(player.send(0x91, 60, 100).level_soon() > ringing_db);
  CHECK(player.set("midi_channel=0").on(60).off(60).level_soon() > ringing_db);
  CHECK(player.send(0x81, 60, 0).level_soon() < damped_db);
}

TEST_CASE("Transpose, tuning, bend and a scale move the pitch, of ringing notes too") {
  Player player({"trem_depth=0", "decay=2"});
  const double offset = cents_from(440, player.set("transpose=12").on(57));
  CHECK(std::abs(offset) <= 3.01);
  CHECK_THAT(cents_from(415, player.set("tuning=415")), WithinAbs(offset, 0.1));
  CHECK_THAT(cents_from(dsp::hz_from_key(67), player.set("tuning=440").send(0xE0, 0, 0)), WithinAbs(offset, 0.1));
  player.cc(101, 0).cc(100, 0).cc(6, 12).send(0xE0, 0, 96);
  CHECK_THAT(cents_from(dsp::hz_from_key(75), player), WithinAbs(offset, 0.1));
  Tuning tuning = Tuning::equal_temperament();
  tuning.hz[69] = 432;
  tuning.hz[70] = 0;
  player.cc(121, 0).engine.load({.tuning = std::make_shared<const Tuning>(tuning)});
  CHECK_THAT(cents_from(432, player), WithinAbs(offset, 0.1));
  CHECK(player.on(58).engine.status().keys_down == 1);
}

TEST_CASE("Expression follows General MIDI's law") {
  CHECK_THAT(Player().cc(11, 64).on(60).level_soon() - Player().on(60).level_soon(), WithinAbs(-11.9, 0.1));
}

TEST_CASE("The mod wheel adds tremolo") {
  CHECK(Player().cc(1, 127).on(60).listen(0.3) == Player({"trem_depth=1"}).on(60).listen(0.3));
}

TEST_CASE("A vanished keyboard leaves no key or pedal down") {
  Player player;
  player.cc(64, 127).on(60).send(0x95, 64, 100).cc(66, 127).wait(0.1).engine.release_all();
  CHECK(player.level_soon() < damped_db);
}

TEST_CASE("Neither a panic nor a vanished keyboard changes the loudness") {
  Player player, untouched;
  player.cc(11, 25).cc(1, 60).on(50).wait(0.1);
  GENERATE(true, false) ? player.engine.panic() : player.engine.release_all();
  const double level = db(rms(player.wait(0.5).on(60).listen(0.71)));
  CHECK_THAT(level, WithinAbs(db(rms(untouched.cc(11, 25).cc(1, 60).on(60).listen(0.71))), 0.5));
}

TEST_CASE("key_low and key_high split the player's keyboard, whatever the transposition") {
  Player player({"key_low=48", "key_high=72", "transpose=12"});
  CHECK(peak(player.on(47).on(73).listen(0.05)) == 0);
  CHECK(player.on(48).on(72).engine.status().keys_down == 2);
}

TEST_CASE("The status names the keys that are down") {
  Player player({"transpose=2"});
  player.on(60).send(0x91, 60, 100).on(100).on(5).on(64).off(64).off(60);
  CHECK(player.engine.status().held_keys == std::bitset<128>().set(60).set(100));
  player.engine.panic();
  CHECK(player.engine.status().held_keys.none());
  CHECK(player.on(40).engine.status().held_keys == std::bitset<128>().set(40));
}
