#include "server/test_stage.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

TEST_CASE("A learnt knob takes over only where it meets the parameter, and lets go when something else moves that") {
  TestStage rig;
  rig.send("/learn", {"bark"});
  for (const int far : {0, 20, 50}) {
    rig.send("/cc", {20, far});
    CHECK(rig.value("bark") == 0.5F);
  }
  rig.send("/cc", {20, 80});  // A quick turn jumps past it.
  CHECK(rig.value("bark") == 80.F / 127);
  rig.send("/cc", {20, 127});
  CHECK(rig.value("bark") == 1);

  rig.send("/param/bark", {0.25F});
  rig.send("/cc", {20, 100});
  CHECK(rig.value("bark") == 0.25F);
  rig.send("/cc", {20, 33});
  CHECK(rig.value("bark") == 33.F / 127);

  rig.send("/unlearn", {"bark"});
  rig.send("/cc", {20, 34});
  CHECK(rig.value("bark") == 33.F / 127);
  CHECK(rig.last("/mappings").empty());
}

TEST_CASE("What keyboards send unasked is never learnt") {
  TestStage rig;
  rig.send("/learn", {"volume"});
  rig.play(
      0,
      {{0xb0, 0, 1}, {0xb0, 32, 1}, {0xb0, 64, 127}, {0xb0, 88, 3}, {0xb0, 123, 0}, {0xfe}, {0xf8}, {0xf0, 1, 0xf7}});
  CHECK(rig.last("/learning") == Arguments{"volume"});
  CHECK(rig.last("/touch").at(3) == server::Argument(127));
  rig.play(0, {{0xb4, 7, 0}});
  CHECK(rig.last("/learning") == Arguments{""});
  CHECK(rig.last("/mappings") == Arguments{"volume", 5, 7});
  CHECK_THAT(rig.send("/learn", {"preset_nxt"}), says("did you mean 'preset_next'"));
}

TEST_CASE("A footswitch steps once for each press, but not for the press that teaches it") {
  TestStage rig;
  rig.send("/preset/load", {0});
  rig.send("/learn", {"preset_next"});
  for (const int value : {127, 0, 100, 127, 0, 127}) rig.send("/cc", {80, value});
  CHECK(rig.last("/preset/current").at(1) == server::Argument(2));
}

TEST_CASE("A learnt controller loses its usual meaning, and is not left where it was") {
  TestStage rig;
  rig.play(0.1, {{0xb0, 11, 0}});
  rig.send("/learn", {"width"});
  rig.play(0.1, {{0xb0, 11, 1}});
  rig.play(0.1, {{0xb0, 11, 0}});
  CHECK(db(peak(rig.play(0.1, {{0x90, 60, 127}}))) > -20);
}

TEST_CASE("A learnt mapping beats a configured one, which is not saved") {
  TestStage rig;
  server::SavedState state;
  state.mappings = {{"bark", 1, 7}};
  rig.stage().restore(state);
  rig.stage().configure_controllers({{"volume", 0, 7}, {"drive_on", 0, 80}});
  rig.send("/midi", {server::MidiBytes{0xb9, 80, 127}});
  CHECK(rig.value("drive_on") == 1);
  CHECK(rig.last("/mappings") == Arguments{"drive_on", 0, 80, "bark", 1, 7});
  CHECK(rig.stage().remember().mappings == state.mappings);
}
