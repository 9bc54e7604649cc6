#include <cmath>

#include "formats/voicing.hpp"
#include "server/test_stage.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

bool plays_voicing(TestStage& rig, const std::string& name) {
  return rig.comes("/voicing/current", [&](const Arguments& now) { return now.at(0) == server::Argument(name); });
}

}  // namespace

TEST_CASE("The bench retunes the key that was played, on the piano that plays, and keeps it through a restart") {
  TestStage rig;
  rig.send("/param/model", {1});
  const double before_hz = frequency_near(rig.play(0.3, {{0x90, 69, 60}}), 440, TestStage::sample_rate);
  CHECK(rig.comes("/bench/key", Arguments{69, 1}));
  for (int cents = 1; cents <= 30; ++cents) CHECK(rig.send("/bench/set", {69, "tuning", cents}).empty());
  REQUIRE(plays_voicing(rig, "Bench draft"));
  CHECK(rig.send("/bench/save", {"Mine"}).empty());
  REQUIRE(plays_voicing(rig, "Mine"));
  CHECK(rig.value("model") == model_file);
  CHECK(rig.last("/bench/settings") == Arguments{69, 30.F, 0.F, 0.F, 0.F, 0.F});
  rig.play(0.1);
  CHECK_THAT(1200 * std::log2(frequency_near(rig.play(0.3), 447, TestStage::sample_rate) / before_hz),
             WithinAbs(30, 0.3));

  const std::string saved = contents(rig.folder().path("voicings/Mine.toml"));
  piano::Voicing wanted = piano::voicing_200a();
  wanted.keys[69 - piano::lowest_key][piano::adjustment::tuning] = 30;
  CHECK((formats::parse_voicing(saved, "") == wanted));

  TestStage restarted;
  restarted.folder().write("voicings/Mine.toml", saved);
  restarted.stage().restore(rig.stage().remember());
  restarted.send("/preset/load", {"Slapback"});
  CHECK(restarted.last("/bench/settings") == rig.last("/bench/settings"));

  rig.send("/bench/reset", {69});
  REQUIRE(plays_voicing(rig, "Bench draft"));
  CHECK(rig.last("/bench/settings").empty());
  CHECK(contents(rig.folder().path("voicings/Mine.toml")) == saved);
}

TEST_CASE("The bench refuses what it cannot set, and changes nothing") {
  TestStage rig;
  CHECK_THAT(rig.send("/bench/set", {20, "level", 1}), says("key"));
  CHECK_THAT(rig.send("/bench/set", {60, "volume", 1}), says("'volume' is not tuning"));
  CHECK_THAT(rig.send("/bench/set", {60, "level", 13}), says("level runs from -12 to 12 dB"));
  CHECK_FALSE(rig.send("/bench/save", {"../mine"}).empty());
  CHECK(rig.last("/bench/settings").empty());
  CHECK(rig.value("model") == 0);
}
