#include "server/test_stage.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

constexpr server::MidiSource other_keyboard = server::midi_source::first_device + 1;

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
