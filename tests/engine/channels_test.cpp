#include <cmath>
#include <cstdint>
#include <vector>

#include "engine/player.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

constexpr int upper = 69, lower = 59;  // Their low partials lie well apart.

struct Duet : Player {
  Duet() : Player({"trem_depth=0", "noise=0", "decay=2"}) { note(1, upper).note(2, lower).wait(0.02); }
};

}  // namespace

TEST_CASE("A channel's bend moves its own notes, held or pedalled, and no others") {
  Duet duet;
  if (GENERATE(false, true)) duet.cc(64, 127).note(1, upper, 0).note(2, lower, 0);
  const Audio heard = duet.bend(2, 0.5).settled();  // Bent down, its second harmonic would lie on the upper note.
  CHECK_THAT(cents_off(heard, upper, upper), WithinAbs(0, 0.1));
  CHECK_THAT(cents_off(heard, lower, lower + 1), WithinAbs(0, 0.1));
}

TEST_CASE("A channel's expression and volume set the loudness of its own notes") {
  const Audio plain = Duet().settled();
  const int controller = GENERATE(11, 7);
  const Audio heard = Duet().set("midi_volume=1").control(1, controller, 90).control(2, controller, 32).settled();
  CHECK_THAT(partial_db(heard, upper) - partial_db(plain, upper), WithinAbs(2 * db(90. / 127), 0.1));
  CHECK_THAT(partial_db(heard, lower) - partial_db(plain, lower), WithinAbs(2 * db(32. / 127), 0.1));
  const Audio closed = Duet().set("midi_volume=1").control(2, controller, 0).settled();
  CHECK_THAT(partial_db(closed, upper), WithinAbs(partial_db(plain, upper), 0.1));
  CHECK(partial_db(closed, lower) < -110);
}

TEST_CASE("A channel's CC120 cuts its own notes, and the last one's takes the tails too") {
  Duet duet;
  const Audio heard = duet.cc(64, 127).control(2, 120, 0).wait(0.095).wait(0.005).listen(0.15);
  CHECK_THAT(partial_db(heard, upper), WithinAbs(partial_db(Duet().settled(), upper), 0.1));
  CHECK(partial_db(heard, lower) < -110);
  CHECK(duet.engine.status().sounding_reeds == 1);
  CHECK(duet.engine.status().keys_down == 1);
  CHECK(partial_db(duet.note(2, lower).settled(), lower) > -45);
  duet.set("reverb_mix=0.5").wait(0.1).control(2, 120, 0).control(1, 120, 0);
  CHECK(peak(duet.wait(0.005).listen(0.1)) == 0);
}

TEST_CASE("A channel's loudness changes without a click, or a swell in another's") {
  Player player({"trem_depth=0", "noise=0", "decay=2"});
  player.note(1, 36).note(2, 43).wait(0.2);
  const double natural = roughness(player.listen(0.05));
  player.control(2, 11, 0).wait(0.05).control(2, 11, 127).wait(0.05).control(2, 120, 0).wait(0.05);
  CHECK(roughness(between(player.left, rate, 0.24)) < natural + dsp::gain_from_db(-70));

  // The gain behind the amplifiers rises by 24 dB here, and the reeds must fall in step. No reed sounds for key 20.
  Duet duet;
  const Audio quiet = duet.note(3, 20).control(1, 11, 32).control(2, 11, 32).control(3, 11, 32).settled();
  CHECK(db(peak(duet.control(3, 11, 127).listen(0.1)) / peak(quiet)) < 1);
}

TEST_CASE("A channel that has played no note acts on all") {
  const Audio plain = Duet().settled();
  const Audio bent = Duet().bend(1, 0.5).bend(5, -1).settled();
  const Audio quiet = Duet().control(1, 11, 127).control(5, 11, 64).settled();
  for (const int key : {upper, lower}) {
    CHECK_THAT(cents_off(bent, key, key - 2), WithinAbs(0, 0.1));
    CHECK_THAT(partial_db(quiet, key) - partial_db(plain, key), WithinAbs(-11.9, 0.1));
  }
  CHECK(peak(Duet().control(5, 120, 0).wait(0.005).listen(0.05)) == 0);
  CHECK(difference_db(Duet().control(1, 11, 9).bend(2, -1).control(5, 121, 0).settled(), plain) < -80);
  CHECK(Player().control(5, 11, 64).on(60).listen(0.05) == Player().cc(11, 64).on(60).listen(0.05));
}

TEST_CASE("Channels that are set up before any plays each start from their own settings") {
  Player player({"trem_depth=0", "noise=0"}), alone({"trem_depth=0", "noise=0"});
  player.control(1, 121, 0).control(1, 11, 100).control(2, 121, 0).control(2, 11, 0).bend(2, -1).bend(1, 0);
  const Audio heard = player.note(1, upper).note(2, lower).listen(0.1);
  CHECK(difference_db(heard, alone.cc(11, 100).note(1, upper).listen(0.1)) < -80);
}

TEST_CASE("A channel that is known to play later never acts on the others") {
  Player player;
  player.engine.expect_notes_on(1);
  CHECK(player.control(2, 11, 0).on(60).listen(0.05) == Player().on(60).listen(0.05));
}

TEST_CASE("On one channel, expression and volume act behind the overdrive and leave its tone alone") {
  const int controller = GENERATE(11, 7);
  Player full({"drive_on=1", "drive_gain=1"}), half({"drive_on=1", "drive_gain=1", "midi_volume=1"});
  Audio expected = full.on(60).wait(0.02).settled();
  for (float& sample : expected) sample *= 64.F * 64 / (127 * 127);
  CHECK(difference_db(half.on(60).wait(0.02).cc(controller, 64).settled(), expected) < -100);
}

TEST_CASE("Channels share a key's reed while they agree, and otherwise each has its own") {
  const auto unison = [](int expression, double wheel) {
    Player player({"trem_depth=0", "noise=0", "decay=2"});
    player.engine.expect_notes_on(1);
    player.control(2, 11, expression).bend(2, wheel).note(1, upper).note(2, upper);
    const Audio heard = player.settled();
    const int reeds = player.engine.status().sounding_reeds;
    CHECK(player.note(1, upper, 0).note(2, upper, 0).level_soon() < -90);
    return std::pair(heard, reeds);
  };
  CHECK(unison(127, 0).second == 1);
  CHECK(partial_db(unison(0, 0).first, upper) > -45);
  const Audio apart = unison(127, -1).first;
  CHECK_THAT(cents_off(apart, upper, upper), WithinAbs(0, 0.5));
  CHECK_THAT(cents_off(apart, upper, upper - 2), WithinAbs(0, 0.5));
}

TEST_CASE("A wah takes every channel's expression, and leaves none of them silent") {
  Duet duet;
  CHECK(partial_db(duet.set("circuit=wah").control(2, 11, 0).settled(), lower) > -60);
  CHECK(partial_db(duet.set("circuit=0").wait(0.1).settled(), lower) > -50);
  CHECK(partial_db(duet.control(2, 11, 127).wait(0.01).control(2, 11, 0).settled(), lower) < -100);
}

TEST_CASE("With midi_volume CC10 pans at constant power, and without it neither it nor CC7 does anything") {
  const Audio plain = Player().on(60).listen(0.05);
  CHECK(Player().cc(7, 10).cc(10, 0).on(60).listen(0.05) == plain);
  const int position = GENERATE(0, 32, 64, 127);
  Player player({"trem_depth=0", "midi_volume=1"});
  player.cc(10, position).on(60).wait(0.05);
  CHECK_THAT(db(std::hypot(rms(player.left), rms(player.right)) / rms(plain)), WithinAbs(3.01, 0.01));
  const double angle = std::atan2(rms(player.right), rms(player.left));
  CHECK_THAT(angle, WithinAbs(std::numbers::pi / 2 * std::max(position - 1, 0) / 126, 1e-3));
}

TEST_CASE("CC7 outlasts CC121, a panic and a vanished keyboard") {
  Player player({"trem_depth=0", "midi_volume=1"});
  player.cc(7, 32).on(50).wait(0.05).cc(121, 0).engine.panic();
  player.engine.release_all();
  CHECK_THAT(db(rms(player.wait(0.01).on(60).settled()) / rms(Player().on(60).settled())),
             WithinAbs(2 * db(32. / 127), 0.1));
}

TEST_CASE("A soft blow in the same frame does not replace a hard one") {
  const auto peak_db = [](const std::vector<std::uint8_t>& velocities) {
    Engine engine(48000);
    std::uint8_t status = 0x90;
    for (const std::uint8_t velocity : velocities) engine.midi(std::vector<std::uint8_t>{status++, 60, velocity});
    Audio audio(9600);
    engine.process(audio.data(), nullptr, audio.size());
    return db(peak(audio));
  };
  CHECK_THAT(peak_db({120, 30}), WithinAbs(peak_db({120}), 1));
  CHECK_THAT(peak_db({30, 120}), WithinAbs(peak_db({120}), 1));
}
