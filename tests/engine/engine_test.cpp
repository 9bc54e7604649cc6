#include <malloc.h>

#include "effects/slot/circuit_slot.hpp"
#include "engine/player.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

TEST_CASE("A note starts on its own frame, whether the engine is idle or not") {
  const Audio reference = Player().on(60).listen(0.05);
  const int delay_frames = GENERATE(1, 17, 31, 1000);
  CHECK(Player().wait(delay_frames / 48000.).on(60).listen(0.05) == reference);
  Player awake;
  awake.wait(0.01).cc(1, 0).wait(delay_frames / 48000.);
  CHECK(difference_db(awake.on(60).listen(0.05), reference) < -50);
}

TEST_CASE("The first note equals a later one, and one after a reset") {
  Player player({"trem_depth=0", "noise=0"});
  const Audio first = player.on(60).listen(0.2);
  CHECK(difference_db(player.off(60).wait(3).on(60).listen(0.2), first) < -80);
  player.cc(64, 127).cc(11, 10).send(0xE0, 0, 0).wait(0.1).engine.reset();
  CHECK(player.on(60).listen(0.2) == first);
}

TEST_CASE("Parameters that are set before the first frame do not glide") {
  CHECK_THAT(db(peak(Player({"level=-20"}).on(84).listen(0.005)) / peak(Player({}).on(84).listen(0.005))),
             WithinAbs(-20, 0.01));
}

TEST_CASE("Either output may be missing, or both may be one buffer") {
  const Audio reference = Player({"level=-6"}).on(60).listen(0.01);
  const int wiring = GENERATE(0, 1, 2);
  Player player({"level=-6"});
  Audio heard(reference.size());
  player.on(60).engine.process(wiring == 0 ? nullptr : heard.data(), wiring == 1 ? nullptr : heard.data(),
                               heard.size());
  CHECK(heard == reference);
}

TEST_CASE("The user's circuit plays, and the one it replaces is let go") {
  Player player({"trem_depth=0", "circuit=file"});
  const auto divider = [&](const std::string& lower) {
    return std::make_shared<effects::Pedal>(".input in\n.output out\nV_IN in 0 AC\nR1 in out 9k\nR2 out 0 " + lower,
                                            "divider.ped", player.rate);
  };
  const auto first = divider("1k");
  player.engine.load({{first}});
  CHECK_THAT(player.on(69).level_soon() - Player().on(69).level_soon(), WithinAbs(-20, 0.1));
  REQUIRE(player.off(69).wait(3).engine.status().silent);
  player.engine.load({{divider("9k")}});
  player.wait(0.2);
  CHECK(first.use_count() == 1);
}

TEST_CASE("An empty block gives the latency, and settings after it still apply at once") {
  Player asked({"tube_on=1"}), played({"tube_on=1", "level=-20"});
  CHECK(asked.wait(0).engine.status().latency_frames == Player().wait(0).engine.status().latency_frames);
  CHECK(asked.set("level=-20").on(60).listen(0.01) == played.on(60).listen(0.01));
}

#ifndef REEDBAR_SANITIZED  // A sanitizer has a heap of its own, which mallinfo2() does not see.
TEST_CASE("An engine takes under 5 MB at the highest rate") {
  const auto megabytes = [] { return static_cast<double>(::mallinfo2().uordblks + ::mallinfo2().hblkhd) / 1e6; };
  const double before = megabytes();
  const Engine engine(highest_sample_rate);
  CHECK_THAT(megabytes() - before, WithinAbs(2.75, 2.25));
}
#endif

TEST_CASE("A rate that makes no sense is refused") {
  CHECK_THROWS_WITH(Engine(8000), says("8000 Hz"));
  CHECK_THROWS_WITH(Engine(NAN), says("use a rate"));
}
