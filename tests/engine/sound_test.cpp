#include "dsp/units.hpp"
#include "engine/player.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

TEST_CASE("Pitch is within the 3 cents of variation at every rate") {
  const double rate = GENERATE(44100, 48000, 88200, 96000, 176400, 192000);
  Player player({"trem_depth=0"}, rate);
  for (const int key : {45, 60, 76, 96}) {
    player.engine.reset();
    const double hz = dsp::hz_from_key(key);
    CAPTURE(rate, key);
    CHECK(std::abs(1200 * std::log2(frequency_near(player.on(key, 60).wait(0.1).listen(0.2), hz, rate) / hz)) <= 3.01);
  }
}

TEST_CASE("At the defaults one hard note peaks at -16 to -8 dBFS") {
  Player player({});
  for (int key = 33; key <= 96; ++key) {
    player.engine.reset();
    CAPTURE(key);
    CHECK_THAT(db(peak(player.on(key, 127).listen(0.25))), WithinAbs(-12, 4));
  }
}

TEST_CASE("At the defaults ten hard notes stay under 0 dBFS") {
  const int root = GENERATE(33, 41, 48, 55, 60);
  const auto peak_db = [&](int velocity) {
    Player player({});
    for (const int interval : {0, 4, 7, 10, 12, 24, 28, 31, 34, 36}) player.on(root + interval, velocity);
    return db(peak(player.listen(1)));
  };
  CHECK(peak_db(127) < -0.1);
  CHECK(peak_db(100) < -0.5);  // Clear of the power amp's rails too.
}

TEST_CASE("The hardest note on every third key aliases under -80 dB at 44.1 kHz, through the whole piano") {
  Player player({"trem_depth=0", "noise=0"}, 44100), reference({"trem_depth=0", "noise=0"}, 176400);
  for (int key = 33; key <= 96; key += 3) {
    // Clang is inharmonic too, so an alias is what stands above the same note at four times the rate.
    player.engine.reset();
    reference.engine.reset();
    const auto heard = spectrum(player.on(key, 127).wait(0.03).listen(0.19));
    const auto clean = spectrum(reference.on(key, 127).wait(0.03).listen(0.19));
    double excess = 0;
    for (std::size_t bin = 4; bin < heard.size() * 20000 / 22050; ++bin) {
      excess = std::max(excess, heard[bin] - 2 * *std::max_element(&clean[bin - 2], &clean[bin + 3]));
    }
    CAPTURE(key);
    CHECK(db(excess / *std::max_element(heard.begin(), heard.end())) < -80);
  }
}

TEST_CASE("Any control can jump between its ends without a click", "[long]") {
  Player player({"trem_depth=0.3", "noise=0", "decay=2"});
  player.engine.set_tempo(120, std::nullopt);
  const ParameterValues start = player.engine.values();
  // The wah uses all four of a slot's knobs. The phaser has an LFO, and the echo a delay, for the tempo to set.
  constexpr float phaser = 2, echo = 6, wah = 7;
  const float pedal = GENERATE_COPY(values({wah, phaser, echo}));
  for (const Parameter& row : parameters()) {
    if (pedal != wah && row.group != Group::circuit) continue;
    ParameterValues values = start;
    const GroupInfo& group = group_info(row.group);
    if (group.power) values.set(*group.power, group.footswitch ? pedal : 1);
    if (row.id.starts_with("reverb")) values.set(Param::reverb_mix, 0.3F);
    // How rough the note is with the control at `from` and then at `to`.
    const auto rough = [&](float from, float to) {
      values.set(row.param, from);
      player.engine.reset();
      player.engine.set(values);
      const auto jump = std::ssize(player.on(64, 50).wait(0.15).left);
      player.engine.set(row.param, to);
      player.wait(0.15);
      return roughness(AudioView(player.left).subspan(jump - 8));
    };
    const double steady = std::max(rough(row.minimum, row.minimum), rough(row.maximum, row.maximum));
    // A step of −70 dBFS, on top of the note's own roughness, would break this.
    const double bound = 2 * steady + 2 * dsp::gain_from_db(-70);
    CAPTURE(row.id, pedal, steady);
    CHECK(rough(row.minimum, row.maximum) < bound);
    CHECK(rough(row.maximum, row.minimum) < bound);
  }
}

TEST_CASE("Volume comes back from 0") {
  Player player({"volume=0"});
  CHECK(peak(player.on(60).listen(0.1)) == 0);
  CHECK(player.set("volume=0.63").level_soon() > -40);
}

TEST_CASE("Tails fall below -90 dBFS, and then the engine idles") {
  const double rate = GENERATE(44100, 192000);
  Player player({"volume=1", "trem_depth=1", "speaker=1", "age=1", "drive_on=1", "drive_gain=1", "tube_on=1",
                 "tube_drive=1", "reverb_mix=0.5", "reverb_decay=0.5", "width=1", "level=12"},
                rate);
  player.on(40, 127).on(67, 127).wait(0.2).off(40).off(67).wait(3);
  CHECK(db(peak(player.listen(0.2))) < -90);
  for (int second = 0; second < 8 && !player.engine.status().silent; ++second) player.wait(1);
  CHECK(player.engine.status().silent);
  CHECK(player.engine.status().faults == 0);
}

TEST_CASE("An echo outlasts the silence between its repeats") {
  Player player({"circuit=echo", "circuit_1=1", "circuit_2=0.5"});
  CHECK(db(peak(player.on(84).wait(0.02).off(84).wait(1.2).listen(0.8))) > -60);
}

TEST_CASE("A change of sound keeps notes and pedal, and the last of many quick changes wins") {
  Player changed, direct({"trem_depth=0", "speaker=1"});
  for (Player* player : {&changed, &direct}) player->cc(64, 127).on(57).off(57).wait(0.1);
  for (const char* sound : {"drive_on=1", "circuit=fuzz", "tube_on=1", "circuit=wah", "volume=1", "speaker=1"}) {
    ParameterValues values;
    values.assign("trem_depth=0");
    values.assign(sound);
    changed.engine.set(values);
    changed.wait(0.005);
  }
  direct.wait(0.03);
  CHECK(difference_db(changed.wait(0.5).listen(0.1), direct.wait(0.5).listen(0.1)) < -40);
}

TEST_CASE("Width spreads the sides and leaves their sum alone") {
  Player wide({"width=1"}), mono({});
  wide.on(64).on(71).wait(0.3);
  mono.on(64).on(71).wait(0.3);
  CHECK(mono.left == mono.right);
  CHECK(difference_db(wide.left, wide.right) > -6);
  Audio sum(wide.left.size());
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] = (wide.left[i] + wide.right[i]) / 2;
  CHECK(difference_db(sum, mono.left) < -120);
}

TEST_CASE("The whole rig is as loud at any rate", "[long]") {
  const int key = GENERATE(48, 69);
  const auto level_db = [&](double rate) {
    Player player({"speaker=1", "drive_on=1", "circuit=fuzz", "tube_on=1", "reverb_mix=0.3", "width=1"}, rate);
    return db(rms(player.on(key, 90).listen(0.4)));
  };
  const double usual = level_db(48000);
  for (const double rate : {22050, 32000, 44100, 96000, 384000}) {
    CAPTURE(key, rate);
    CHECK_THAT(level_db(rate), WithinAbs(usual, rate < 44100 ? 0.75 : 0.25));
  }
}
