#include "engine/pedalboard.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "dsp/units.hpp"
#include "engine/player.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

Player& strike_ten(Player& player) {
  for (const int key : {36, 43, 48, 52, 55, 60, 64, 67, 72, 76}) player.on(key, 127);
  return player;
}

/// MIDI clock for that long, with up to a millisecond of jitter. Returns the left side.
Audio clocked(Player& player, double beats_per_minute, double seconds) {
  std::minstd_rand random(1);
  const std::size_t start = player.left.size();
  for (int pulse = 1; pulse <= seconds * beats_per_minute * 24 / 60; ++pulse) {
    player.engine.midi(std::array<std::uint8_t, 1>{0xF8});
    const double due = pulse * 60 / (24 * beats_per_minute) + static_cast<double>(random() % 48) / player.rate;
    player.wait(due - static_cast<double>(player.left.size() - start) / player.rate);
  }
  return {player.left.begin() + static_cast<long>(start), player.left.end()};
}

/// Where the left side is loudest, as a share of a cycle of that length, from the frame `origin`.
double loudest_phase(const Player& player, std::size_t origin, double cycle_seconds) {
  const auto cycle = static_cast<std::size_t>(cycle_seconds * player.rate);
  double x = 0, y = 0;
  for (std::size_t i = player.left.size() - 2 * cycle; i < player.left.size(); ++i) {
    const double balance = std::abs(player.left[i]) - std::abs(player.right[i]);
    const double angle = dsp::two_pi * static_cast<double>(i - origin) / static_cast<double>(cycle);
    x += balance * std::cos(angle);
    y += balance * std::sin(angle);
  }
  return std::atan2(y, x) / dsp::two_pi;
}

}  // namespace

TEST_CASE("The three slots are alike, each has a footswitch, and those in one place run A, B, C") {
  const auto heard = [](std::initializer_list<const char*> settings) { return Player(settings).on(57).listen(0.1); };
  const Audio fuzzed = heard({"circuit=fuzz", "circuit_1=0.8", "circuit_level=-3"});
  CHECK((heard({"circuit_b=fuzz", "circuit_b_1=0.8", "circuit_b_level=-3"}) == fuzzed));
  CHECK((heard({"circuit_c=fuzz", "circuit_c_1=0.8", "circuit_c_level=-3"}) == fuzzed));
  CHECK((heard({"circuit=fuzz", "circuit_on=0", "circuit_c=wah", "circuit_c_on=0"}) == heard({})));

  const Audio wah_first = heard({"circuit=wah", "circuit_b=fuzz"});
  CHECK((heard({"circuit_b=wah", "circuit_c=fuzz"}) == wah_first));
  CHECK((heard({"circuit=fuzz", "circuit_c=wah", "circuit_c_place=0"}) == wah_first));
  CHECK(difference_db(heard({"circuit=fuzz", "circuit_b=wah"}), wah_first) > -20);
}

TEST_CASE("A slot's place decides which units it drives") {
  // 20 dB less into a unit that clips hard comes out as far less than 20 dB.
  const auto loss_db = [](const char* unit, const char* place) {
    const auto level = [&](const char* pad) {
      Player player({"trem_depth=0", "drive_gain=1", "tube_drive=1", "circuit=echo", "circuit_3=0", unit, place, pad});
      return db(rms(player.on(57, 127).listen(0.15)));
    };
    return level("circuit_level=0") - level("circuit_level=-20");
  };
  CHECK(loss_db("drive_on=1", "circuit_place=0") < 12);
  CHECK_THAT(loss_db("drive_on=1", "circuit_place=1"), WithinAbs(20, 0.1));
  CHECK(loss_db("tube_on=1", "circuit_place=1") < 16);
  CHECK_THAT(loss_db("tube_on=1", "circuit_place=2"), WithinAbs(20, 0.1));

  ParameterValues values;
  for (const char* setting : {"circuit_place=2", "circuit_c_place=0"}) values.assign(setting);
  using enum Group;
  CHECK(groups_in_signal_order(values) ==
        std::vector{circuit_c, overdrive, circuit_b, tube, cabinet, circuit, output, player});
}

TEST_CASE("With tails, echo and reverb ring on into a dry sound; without, they stop; and panic stops them") {
  const char* effect = GENERATE("circuit=echo", "reverb_mix=0.4");
  CAPTURE(effect);
  const auto ringing = [&](Player& player, bool changes) {
    player.set(effect)
        .set("circuit_1=0.8")
        .set("circuit_2=0.8")
        .set("reverb_decay=5")
        .on(60)
        .wait(0.2)
        .off(60)
        .wait(0.8);
    ParameterValues dry = player.engine.values();
    dry.take_sound({});
    if (changes) player.engine.set(dry);
    return db(rms(player.wait(0.4).listen(0.6)));
  };
  Player kept({"trem_depth=0", "tails=1"}), left({"trem_depth=0", "tails=1"}), cut;
  const double tail_db = ringing(kept, false);
  CHECK(tail_db > -60);
  CHECK_THAT(ringing(left, true), WithinAbs(tail_db, 0.1));
  CHECK(ringing(cut, true) < -100);
  left.engine.panic();
  CHECK(peak(left.wait(0.005).listen(1)) == 0);
}

TEST_CASE("A reverb that rings out hears no new notes") {
  Player player({"trem_depth=0", "tails=1", "reverb_mix=0.4", "reverb_decay=8"});
  player.wait(0.05).cc(1, 0).wait(0.05).set("reverb_mix=0").wait(0.2).on(60).wait(0.3);
  CHECK(difference_db(player.left, player.right) < -100);
}

TEST_CASE("After a wah with its heel down, the next sound is at full loudness until the pedal comes up to it") {
  const double full_db = Player().wait(0.5).on(60).level_soon();
  const auto level_db = [&](Player& player) {
    const double level = player.wait(0.2).on(60).level_soon();
    player.off(60).wait(0.6);
    return level - full_db;
  };
  Player player({"trem_depth=0", "circuit_b=wah"});
  player.cc(11, 0).wait(0.1).set("circuit_b=off");
  CHECK_THAT(level_db(player), WithinAbs(0, 0.2));
  CHECK_THAT(level_db(player.cc(11, 64)), WithinAbs(0, 0.2));
  CHECK_THAT(level_db(player.cc(11, 127).wait(0.01).cc(11, 64)), WithinAbs(-11.9, 0.2));
}

TEST_CASE("CC121 returns a wah to its knob") {
  Player moved({"trem_depth=0", "circuit=wah", "circuit_1=0.2"}),
      left({"trem_depth=0", "circuit=wah", "circuit_1=0.2"});
  moved.cc(11, 127);
  for (Player* player : {&moved, &left}) player->on(60).wait(0.1);
  CHECK(difference_db(moved.listen(0.1), left.listen(0.1)) > -10);
  CHECK(difference_db(moved.cc(121, 0).wait(0.4).listen(0.1), left.wait(0.4).listen(0.1)) < -40);
}

TEST_CASE("Master is a clean gain that no preset moves, silent at its bottom; mute is silent while notes go on") {
  const double full_db = Player().on(60).level_soon();
  Player player({"trem_depth=0", "master=-12"});
  CHECK_THAT(player.on(60).level_soon() - full_db, WithinAbs(-12, 0.001));
  CHECK(peak(player.set("master=-60").wait(0.2).listen(0.1)) == 0);
  CHECK(peak(player.set("master=0").set("mute=1").listen(0.1)) == 0);
  CHECK(player.set("mute=0").level_soon() > -45);
  for (const Param param : {Param::master, Param::mute, Param::limiter, Param::tails}) {
    CHECK(!parameter(param).in_presets());
  }
}

TEST_CASE("The limiter lets nothing past -0.3 dBFS, and changes no bit below -3") {
  const bool tube = GENERATE(true, false);
  const auto loudest = [&](const char* limiter) {
    Player player({limiter});
    for (const char* setting : tube ? std::vector{"tube_on=1", "tube_bass=1", "tube_mid=1", "tube_treble=1",
                                                  "tube_presence=1", "tube_drive=0.2", "tube_bright=1"}
                                    : std::vector{"volume=1", "speaker=1"}) {
      player.set(setting);
    }
    for (int chord = 0; chord < 4; ++chord) strike_ten(player).wait(0.11);
    player.engine.panic();
    strike_ten(player).wait(0.05);
    return db(std::max(peak(player.left), peak(player.right)));
  };
  CHECK(loudest("limiter=0") > 0);
  CHECK_THAT(loudest("limiter=1"), WithinAbs(-0.9, 0.6));

  Player plain({"width=1", "level=-5"}), limited({"width=1", "level=-5", "limiter=1"});
  for (Player* player : {&plain, &limited}) strike_ten(*player).wait(0.3);
  CHECK_THAT(db(std::max(peak(plain.left), peak(plain.right))), WithinAbs(-3.5, 0.5));
  CHECK((plain.left == limited.left && plain.right == limited.right));
}

TEST_CASE("Pan swings the sound from side to side at the tremolo's rate, at constant power") {
  Player panned({"trem_depth=0", "trem_rate=2", "pan_depth=1"}), still({"trem_depth=0"});
  for (Player* player : {&panned, &still}) player->on(69).wait(1);
  const auto balance_db = [&](double seconds) {
    return db(rms(between(panned.left, rate, seconds - 0.005, seconds + 0.005)) /
              rms(between(panned.right, rate, seconds - 0.005, seconds + 0.005)));
  };
  CHECK(balance_db(0.625) > 40);
  CHECK(balance_db(0.875) < -40);
  CHECK_THAT(db(std::hypot(rms(panned.left), rms(panned.right)) / std::hypot(rms(still.left), rms(still.right))),
             WithinAbs(0, 0.01));
}

TEST_CASE("A synced tremolo takes the host's tempo, and finds the beat") {
  Player player({"trem_depth=0", "decay=2", "pan_depth=1", "trem_sync=1/8"});
  player.on(57).wait(0.137);
  const std::size_t origin = player.left.size();
  player.engine.set_tempo(100, 0.25);  // Half way through a cycle.
  player.wait(2.4);
  CHECK_THAT(loudest_phase(player, origin, 0.3), WithinAbs(-0.25, 0.02));
}

TEST_CASE("MIDI clock with jitter gives the tempo and the beat, and does not keep an idle engine awake") {
  Player player({"trem_depth=0", "decay=2", "pan_depth=1", "trem_sync=1/4"});
  clocked(player, 150, 1);
  CHECK(player.engine.status().silent);
  player.on(57).wait(0.01).engine.midi(std::array<std::uint8_t, 1>{0xFA});
  const std::size_t origin = player.left.size();
  clocked(player, 150, 2.8);
  CHECK_THAT(loudest_phase(player, origin, 0.4), WithinAbs(0.25, 0.02));

  Player echo({"trem_depth=0", "noise=0", "circuit=echo", "circuit_2=0", "circuit_3=1", "circuit_sync=1/4"});
  clocked(echo, 100, 3.5);
  const Audio heard = clocked(echo.on(84).wait(0.001).off(84), 100, 0.8);
  CHECK(db(peak(between(heard, rate, 0.6, 0.63)) / peak(between(heard, rate, 0.56, 0.59))) > 15);
}
