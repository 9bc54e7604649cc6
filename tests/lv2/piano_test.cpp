#include <lv2/atom/atom.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "engine/engine.hpp"
#include "lv2/host/instance.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

const Bytes strike{0x90, 69, 100}, lift{0x80, 69, 64};

/// Long after the dampers have had time to work.
double remaining_db(Instance& piano) { return db(peak(between(piano.play(48000), rate, 0.9))); }

double pitch_hz(Instance& piano, double sample_rate) {
  const Audio heard = piano.play(static_cast<std::size_t>(sample_rate / 2), {midi(0, strike)});
  return frequency_near(between(heard, sample_rate, 0.1), 440, sample_rate);
}

}  // namespace

TEST_CASE("The plugin is the engine, with every port on its own parameter") {
  std::minstd_rand random(GENERATE(1, 2, 3));
  Instance piano(piano_uri);
  Engine engine(rate);
  for (const Parameter& row : parameters()) {
    const bool must_sound = row.param == Param::midi_channel || row.param == Param::volume ||
                            row.param == Param::mute || row.param == Param::key_low || row.param == Param::key_high;
    const float position = static_cast<float>(random() % 1000) / 999;
    const float value = must_sound ? row.default_value
                                   : row.from_fader(row.unit == Measure::decibels ? 0.7F + 0.2F * position : position);
    piano[std::string(row.id)] = value;
    engine.set(row.param, value);
  }
  Audio left(6000), right(6000);
  engine.process(left.data(), right.data(), 101);
  engine.midi(strike);
  engine.process(&left[101], &right[101], 5899);

  piano.run(6000, {midi(101, strike)});
  CHECK(db(peak(left)) > -80);
  CHECK(std::equal(left.begin(), left.end(), &piano["out_l"]));
  CHECK(std::equal(right.begin(), right.end(), &piano["out_r"]));
  CHECK(piano["latency"] == engine.status().latency_frames);
}

TEST_CASE("The piano's audio is the same for any split into blocks") {
  const std::vector<Event> events{midi(3, strike), midi(700, {0xB0, 64, 127}), midi(701, {0x90, 45, 127}),
                                  midi(5000, lift), midi(9000, {0xB0, 64, 0})};
  const auto perform = [&](const std::vector<std::uint32_t>& blocks) {
    Instance piano(piano_uri);
    piano["drive_on"] = piano["tube_on"] = 1;
    piano["reverb_mix"] = 0.3F;
    return piano.play(12000, events, blocks);
  };
  const Audio whole = perform({8192});
  CHECK(db(peak(whole)) > -30);
  CHECK((perform({1}) == whole));
  CHECK((perform({17}) == whole));
  CHECK((perform({0, 64, 0, 1, 1023}) == whole));
  CHECK((perform({3, 697, 1, 4299, 4000}) == whole));  // At every event, as Carla does.
}

TEST_CASE("No note-off is lost among a host's odd events") {
  Instance piano(piano_uri);
  SECTION("the measure: a held note is still heard") {
    piano.run(512, {midi(0, strike)});
    CHECK(remaining_db(piano) > -50);
    return;
  }
  SECTION("out of order") { piano.run(512, {midi(400, lift), midi(10, strike)}); }
  SECTION("at one frame") { piano.run(512, {midi(300, {0xF8}), midi(10, strike), midi(10, lift)}); }
  SECTION("at the block's end") { piano.run(512, {midi(0, strike), midi(512, lift)}); }
  SECTION("outside the block") { piano.run(512, {midi(-5, strike), midi(1LL << 40, lift)}); }
  SECTION("in a block of no frames") {
    piano.run(512, {midi(0, strike)});
    piano.run(0, {midi(0, lift)});
  }
  SECTION("after truncated messages") {
    piano.run(512, {midi(0, strike), midi(1, {0x90, 50}), midi(2, {0x90}), midi(3, {}), midi(4, lift)});
  }
  SECTION("before the end of a truncated sequence") {
    piano.run(512, {midi(0, strike), midi(4, lift), midi(5, strike)}, GENERATE(6, 8, 12, 20));
  }
  SECTION("after thousands of others") {
    std::vector<Event> flood(9000, midi(1, {0xF8}));
    flood.front() = midi(0, strike);
    flood.back() = midi(2, lift);
    piano.run(512, flood);
  }
  CHECK(remaining_db(piano) < -90);
}

TEST_CASE("Unsorted events sound at their own frames") {
  Instance sorted(piano_uri), shuffled(piano_uri);
  sorted.run(512, {midi(10, strike), midi(200, {0x90, 50, 90}), midi(300, {0x90, 80, 70})});
  shuffled.run(512, {midi(300, {0x90, 80, 70}), midi(10, strike), midi(200, {0x90, 50, 90})});
  CHECK((sorted.play(2000) == shuffled.play(2000)));
}

TEST_CASE("Any order of connecting and activating plays the same first note") {
  const std::vector<Event> note{midi(0, strike)};
  const Audio usual = Instance(piano_uri).play(12000, note);
  Instance piano(piano_uri, {.start = false});
  piano.activate();
  piano.connect_all();
  SECTION("activated before it is connected") {}
  SECTION("the right output and the meters left null") {
    for (const char* symbol : {"out_r", "latency", "peak", "notify", "volume"}) piano.connect(symbol, nullptr);
  }
  SECTION("deactivated in the middle of a chord, with other settings") {
    piano["reverb_mix"] = piano["tube_on"] = 1;
    piano.play(5001, {midi(0, {0xB0, 64, 127}), midi(0, strike), midi(9, {0x90, 100, 127})});
    piano.deactivate();
    piano["reverb_mix"] = piano["tube_on"] = 0;
    piano.activate();
  }
  CHECK((piano.play(12000, note) == usual));
}

TEST_CASE("The right output plays with the left one null") {
  Instance piano(piano_uri);
  piano.connect("out_l", nullptr);
  piano.run(4800, {midi(0, strike)});
  CHECK(db(peak({&piano["out_r"], 4800})) > -30);
}

TEST_CASE("The first note after activation is as loud as a later one") {
  Instance piano(piano_uri);
  piano["trem_depth"] = 0;
  const std::vector<Event> note{midi(0, strike), midi(4800, lift)};
  const double first = db(rms(piano.play(48000, note)));
  CHECK_THAT(db(rms(piano.play(48000, note))), WithinAbs(first, 0.2));
}

TEST_CASE("The tremolo runs after a second activation") {
  Instance piano(piano_uri);
  piano["trem_depth"] = 1;
  piano.play(1000);
  piano.deactivate();
  piano.activate();
  const Audio heard = piano.play(36000, {midi(0, strike)});
  const AudioView held = between(heard, rate, 0.1);
  // Without tremolo a note only falls.
  double largest_rise_db = 0;
  const auto level_db = [&](int step) { return db(rms(between(held, rate, 0.02 * step, 0.02 * step + 0.02))); };
  for (int step = 0; step < 24; ++step) {
    largest_rise_db = std::max(largest_rise_db, level_db(step + 4) - level_db(step));
  }
  CHECK(largest_rise_db > 3);
}

TEST_CASE("CC64 sustains; by default CC7 and program changes are left to the host, as are the control ports") {
  Instance plain(piano_uri), piano(piano_uri);
  const Audio expected = plain.play(4800, {midi(0, strike)});
  CHECK((piano.play(4800, {midi(0, {0xB0, 7, 10}), midi(0, {0xC0, 5}), midi(0, strike)}) == expected));
  for (const Parameter& row : parameters()) CHECK(piano[std::string(row.id)] == row.default_value);
  piano.run(64, {midi(0, {0xB0, 64, 127}), midi(1, lift)});
  CHECK(remaining_db(piano) > -50);
}

TEST_CASE("Values outside a port's range are clamped, and NaN is the default") {
  Instance wild(piano_uri), tame(piano_uri);
  wild["volume"] = std::nanf("");
  wild["bark"] = 1e30F;
  tame["bark"] = 1;
  wild["tube_type"] = wild["circuit"] = -INFINITY;
  CHECK((wild.play(2000, {midi(0, strike)}) == tame.play(2000, {midi(0, strike)})));
}

TEST_CASE("Pitch and controls survive a change of sample rate through the options interface") {
  Instance piano(piano_uri);
  piano["tuning"] = 432;
  const auto in_tune = WithinRel(pitch_hz(piano, rate), 1e-4);
  CHECK_THAT(pitch_hz(piano, rate), WithinRel(432, 0.002));
  CHECK(piano.set_sample_rate(LV2_ATOM__Float, 44100.F) == LV2_OPTIONS_SUCCESS);
  CHECK_THAT(pitch_hz(piano, 44100), in_tune);
  CHECK(piano.set_sample_rate(LV2_ATOM__Double, 96000.0) == LV2_OPTIONS_SUCCESS);
  CHECK_THAT(pitch_hz(piano, 96000), in_tune);

  CHECK(piano.set_sample_rate(LV2_ATOM__Int, 0) == LV2_OPTIONS_ERR_BAD_VALUE);
  CHECK_THAT(piano.log, says("rate"));
  CHECK(db(peak(piano.play(4800))) > -50);
}

TEST_CASE("The peak port reads the output in dBFS, then falls") {
  Instance piano(piano_uri);
  piano.run(64);
  CHECK(piano["peak"] == -60);
  piano.run(4801, {midi(0, strike)});
  const double loudest_db = db(peak({&piano["out_l"], 4801}));
  CHECK_THAT(piano["peak"], WithinAbs(loudest_db, 0.01));
  piano.play(24000, {midi(0, {0xB0, 120, 0})});
  CHECK_THAT(piano["peak"], WithinAbs(loudest_db - 15, 0.5));
}
