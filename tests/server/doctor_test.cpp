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

TEST_CASE("The doctor lists the cards, and what reedbar-jack says of them") {
  CHECK_FALSE(check_sound_cards({}, std::nullopt).at(0).fix.empty());
  const std::vector cards{Card{.id = "MadeUp", .kind = CardKind::usb}};
  REQUIRE(check_sound_cards(cards, std::nullopt).size() == 1);
  const Findings findings = check_sound_cards(cards, CardReport{"MadeUp", "playing through MadeUp", {"HAT is in use"}});
  REQUIRE(findings.size() == 3);
  CHECK(findings[0].seen == "MadeUp (USB)");
  CHECK(findings[1].fix.empty());
  CHECK_FALSE(findings[2].fix.empty());
}

TEST_CASE("On a rig the doctor judges the service's limits, and not its own") {
  const Scratch root;
  CHECK_THAT(check_service(root.path()).at(0).seen, says("not running"));
  root.write("sys/fs/cgroup/system.slice/reedbar.service/cgroup.procs", "412\n");
  root.write("proc/412/limits",
             "Max locked memory         unlimited            unlimited            bytes     \n"
             "Max realtime priority     95                   95                   \n");
  for (const Finding& finding : check_service(root.path())) CHECK(finding.fix.empty());
  root.write("proc/412/limits", "Max locked memory         8388608              8388608              bytes     \n");
  CHECK_THAT(check_service(root.path()).at(1).fix, says("LimitRTPRIO"));
  CHECK_THAT(check_service(root.path()).at(2).seen, says("8192 KiB"));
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
