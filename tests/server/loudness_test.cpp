#include <cstdint>
#include <utility>

#include "server/configuration.hpp"
#include "server/test_stage.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

constexpr server::MidiSource other_keyboard = server::midi_source::first_device + 1;

double struck_db(TestStage& rig) {
  rig.send("/panic");
  rig.play(0.03);
  return db(peak(rig.play(0.05, {{0x90, 60, 100}, {0x80, 60, 64}})));
}

}  // namespace

TEST_CASE("Full volume from anything but the fader that holds the master opens nothing") {
  TestStage rig;
  rig.stage().configure_controllers({{"master", 0, 7}});
  rig.play(0, {{0xb0, 7, 64}});
  const float set_db = rig.value("master");
  REQUIRE(set_db < -29);
  SECTION("a second keyboard is switched on") { rig.play(0, {{0xb0, 7, 127}}, other_keyboard); }
  SECTION("another zone of the keyboard") { rig.play(0, {{0xb1, 7, 127}}); }
  SECTION("the keyboard's patch has a volume") { rig.play(0, {{0xc0, 2}, {0xb0, 7, 127}}); }
  CHECK(rig.value("master") == set_db);
  rig.play(0, {{0xb0, 7, 65}, {0xb0, 7, 127}});
  CHECK(rig.value("master") == 0);
}

TEST_CASE("A fader that sends on the channels of two layers keeps its hold through a quick move") {
  TestStage rig;
  rig.stage().configure_controllers({{"master", 0, 7}});
  for (const std::uint8_t value : {40, 39, 70, 100, 127}) rig.play(0, {{0xb0, 7, value}, {0xb1, 7, value}});
  CHECK(rig.value("master") == 0);
}

TEST_CASE("The expression outlasts its keyboard's panic button, and a choice of channel that still hears it") {
  TestStage rig;
  rig.send("/preset/load", {0});
  const double open_db = struck_db(rig);
  rig.play(0.1, {{0xb0, 11, 25}});
  SECTION("the panic button") { rig.play(0, {{0xb0, 120, 0}, {0xb0, 121, 0}, {0xb0, 123, 0}}); }
  SECTION("the channel") { rig.send("/param/midi_channel", {1}); }
  CHECK_THAT(struck_db(rig) - open_db, WithinAbs(-28.2, 1.5));
  rig.restart_audio();
  CHECK_THAT(struck_db(rig) - open_db, WithinAbs(-28.2, 1.5));
}

TEST_CASE("Of a keyboard's expression and a pedal unit's, the later outlasts a reset and the engine") {
  const bool unit_is_later = GENERATE(false, true);
  TestStage rig;
  rig.send("/preset/load", {0});
  const double open_db = struck_db(rig);
  rig.play(0, {{static_cast<std::uint8_t>(unit_is_later ? 0xb0 : 0xb4), 11, 127}});
  rig.play(0.1, {{static_cast<std::uint8_t>(unit_is_later ? 0xb4 : 0xb0), 11, 25}});
  SECTION("a reset") { rig.play(0, {{0xb0, 121, 0}}, other_keyboard); }
  SECTION("JACK's restart") { rig.restart_audio(); }
  CHECK_THAT(struck_db(rig) - open_db, WithinAbs(-28.2, 1.5));
}

TEST_CASE("Configured values are set at every start, as in the first release, but a restart is never louder") {
  const auto sound = server::parse_configuration("[parameters]\nbark = 1\nlevel = -6\n", "").configured_sound;
  TestStage rig;
  rig.stage().start_with(sound, server::Stage::OnError::fail);
  for (const auto& [left_db, started_db] : {std::pair{-24.F, -24.F}, {3.F, -6.F}}) {
    rig.send("/param/bark", {0});
    rig.send("/param/level", {left_db});
    rig.stage().start_with(sound, server::Stage::OnError::fail);
    rig.send("/status");
    CHECK(rig.value("bark") == 1);
    CHECK(rig.value("level") == started_db);
  }
}

TEST_CASE("A restore that takes away a learnt fader gives the master its configured one back") {
  TestStage rig;
  rig.stage().configure_controllers({{"master", 0, 7}});
  rig.send("/mapping/set", {"master", "cc", 1, 20});
  rig.stage().restore({});
  rig.play(0, {{0xb0, 7, 64}});
  CHECK(rig.value("master") < -29);
}
