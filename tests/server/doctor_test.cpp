#include "server/doctor/findings.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace reedbar::server;
using reedbar::test::Scratch;

TEST_CASE("The doctor finds a power-saving governor on any core") {
  const Scratch root;
  CHECK(check_governor(root.path()).at(0).fix.empty());
  root.write("sys/devices/system/cpu/cpufreq/policy0/scaling_governor", "performance\n");
  CHECK(check_governor(root.path()).at(0).fix.empty());
  root.write("sys/devices/system/cpu/cpufreq/policy4/scaling_governor", "ondemand\n");
  CHECK_THAT(check_governor(root.path()).at(0).seen, says("ondemand"));
  CHECK_THAT(check_governor(root.path()).at(0).fix, says("echo performance"));
}

TEST_CASE("The doctor lists the cards that can play") {
  const Scratch root;
  root.write("proc/asound/cards", "");
  root.write("proc/asound/card0/id", "Keystation\n");
  CHECK_FALSE(check_sound_cards(root.path()).at(0).fix.empty());
  root.write("proc/asound/card1/id", "Device\n");
  root.write("proc/asound/card1/usbid", "0d8c:0014\n");
  root.write("proc/asound/card1/pcm0p/info", "");
  REQUIRE(check_sound_cards(root.path()).size() == 1);
  CHECK(check_sound_cards(root.path()).at(0).seen == "Device (USB)");
}

TEST_CASE("The recommended period follows the worst moment, not the average") {
  std::vector<double> seconds(256, 50e-6);
  CHECK(safe_period_frames(seconds, 64, 48000) == 64);
  seconds[100] = 1.5e-3;
  CHECK(safe_period_frames(seconds, 64, 48000) == 256);
  CHECK(safe_period_frames(std::vector(256, 1e-3), 64, 48000) == 0);
}

TEST_CASE("The doctor finds what the server would only warn of") {
  const Scratch folder;
  Settings settings{.state_folder = folder.path()};
  CHECK(check_configured_sound(settings).empty());
  CHECK(check_state_folder(folder.path("not yet made")).at(0).fix.empty());
  settings.configured_sound.preset = "Gone";
  CHECK_THAT(check_configured_sound(settings).at(0).seen, says("no preset 'Gone'"));
  folder.write("state.toml", "format = 1\n[param");
  CHECK_THAT(check_state_folder(folder.path()).at(0).seen, says("state.toml:2"));
  folder.write("remote.toml", "format = 1\npin = '135790'\n");
  CHECK(check_network(settings).back().seen == "135790");
}
