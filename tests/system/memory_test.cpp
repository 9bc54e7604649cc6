#include <csignal>
#include <filesystem>

#include "server/disk_host.hpp"
#include "support/catch.hpp"
#include "system/support/jack.hpp"
#include "system/support/probe.hpp"
#include "system/support/rig.hpp"

using namespace reedbar::test;
using reedbar::server::stamp_of;

namespace {

bool saves(const Rig& rig, const std::string& text) {
  return eventually([&] { return contents(rig.state().path("state.last-good.toml")).find(text) != std::string::npos; });
}

}  // namespace

TEST_CASE("The sound, mappings, set list and player settings survive a pulled plug, and an idle rig writes nothing") {
  Rig rig;
  rig.state().write("circuits/wire.ped", "R1 in out 1k\nR2 out 0 1000k\n.input in\n.output out\n");
  rig.state().write("scales/whole.scl", "Whole tones\n1\n200.0\n");
  rig.start();
  rig.oscsend("/setlist/set", {"sss", "Slapback", "Late Night", "Clean DI"});
  rig.oscsend("/preset/load", {"i", "1"});
  rig.oscsend("/learn", {"s", "bark"});
  rig.oscsend("/cc", {"ii", "20", "0"});
  rig.oscsend("/param/transpose", {"i", "-2"});
  rig.oscsend("/scale/load", {"s", "whole"});
  rig.oscsend("/circuit/load", {"s", "wire"});
  REQUIRE(saves(rig, "circuit = \"wire\""));
  rig.process().signal(SIGKILL);
  rig.process().wait(20);
  const auto stamp = stamp_of(rig.state().path("state.toml"));
  rig.state().write(".reedbar-00000000.part", "format = 1\n[param");  // As a save that was cut short leaves.

  rig.start();
  REQUIRE(rig.logs("loaded the circuit"));
  OscClient& osc = rig.osc();
  CHECK(osc.value("transpose") == -2);
  CHECK(osc.value("circuit") == 1);
  osc.send("/subscribe");
  CHECK(osc.next("/setlist/current") == Arguments{"Slapback", "Late Night", "Clean DI"});
  CHECK(osc.next("/preset/current") == Arguments{"Late Night", 1, 1});
  CHECK(osc.next("/circuit/current") == Arguments{"wire", 1});
  CHECK(osc.next("/scale/current") == Arguments{"whole"});
  CHECK(osc.next("/mappings") == Arguments{"bark", 1, 20});
  osc.send("/param/transpose", {-2});
  osc.status();
  CHECK(rig.stop() == 0);
  CHECK(stamp_of(rig.state().path("state.toml")) == stamp);
  CHECK_FALSE(std::filesystem::exists(rig.state().path(".reedbar-00000000.part")));
}

TEST_CASE("A damaged state is set aside whole, and the last good one is used") {
  Rig rig;
  rig.start();
  rig.osc().send("/param/bark", {0.125F});
  rig.osc().status();
  REQUIRE(rig.stop() == 0);
  const std::string half = contents(rig.state().path("state.toml")).substr(0, 400);
  rig.state().write("state.toml", half);

  rig.start();
  CHECK(rig.osc().value("bark") == 0.125F);
  CHECK(rig.logs("last good state"));
  rig.osc().send("/param/bark", {0.25F});
  CHECK(saves(rig, "bark = 0.25"));
  CHECK(contents(rig.state().path("state.toml.damaged-1")) == half);
}

TEST_CASE("On a full card the old state stays whole, and saving resumes when there is room") {
  const Jack jack;
  Rig rig(jack.name());
  rig.start({"--set", "bark=0.125"});
  REQUIRE(rig.stop() == 0);
  const std::string before = contents(rig.state().path("state.toml"));

  // Files may not grow past this, which the log stays under and the state does not. The limit would also cut short
  // the database that libjack makes as it connects, and which other programs share.
  rig.start();
  REQUIRE(rig.logs("playing as JACK client"));
  const std::string process = "--pid=" + std::to_string(rig.process().id());
  REQUIRE(before.size() > 900);
  REQUIRE(run({{"prlimit", process, "--fsize=900:"}}).status == 0);
  rig.osc().send("/param/bark", {0.25F});
  CHECK(rig.logs("changes will not be remembered"));
  CHECK(rig.osc().value("bark") == 0.25F);
  CHECK(contents(rig.state().path("state.toml")) == before);

  REQUIRE(run({{"prlimit", process, "--fsize=unlimited:"}}).status == 0);
  CHECK(rig.stop() == 0);
  CHECK(saves(rig, "bark = 0.25"));
}

TEST_CASE("With a state folder that cannot be written, the server plays and says what it cannot do") {
  const Jack jack;
  Rig rig(jack.name());
  rig.start({"--state-dir", rig.state().write("a file", "") + "/state", "--set", "bark=1"});
  Probe probe(jack.name());
  probe.wait_until_plugged_in();
  probe.note_on(48);
  CHECK(probe.sounds());
  CHECK(rig.logs("changes will not be remembered"));
  CHECK_THAT(rig.osc().refusal_of("/preset/save", {"Mine"}), says("cannot make this folder"));
  CHECK(rig.stop() == 0);
}

TEST_CASE("A wrong flag or configuration stops the server with one line, but a missing file that it names does not") {
  Rig rig;
  const std::string file = rig.state().write("rig.toml", "[network]\n\nosc_prot = 1\n");
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{"--config", file}, "rig.toml:3:1: unknown key 'osc_prot'; did you mean 'osc_port'?"},
      {{"--preset", "Slapbak"}, "did you mean 'Slapback'"},
      {{"--set", "volme=1"}, "did you mean 'volume'"},
      {{"--allow", "127.0.0.0/33"}, "not an address or a subnet"},
      {{"--circuit", file}, "rig.toml:3"},  // As a SPICE deck, whose first line is its title.
      {{"--scale", file}, "rig.toml"},
      {{"--voicing", file}, "rig.toml"}};
  for (const auto& [flags, cause] : cases) {
    rig.launch(flags);
    CHECK(rig.process().wait(20) == 1);
    CHECK_THAT(rig.log(), says(cause));
    CHECK(rig.log().find('\n') == rig.log().size() - 1);
  }
  rig.state().write("rig.toml", "[sound]\npreset = 'Deleted'\nscale = 'gone.scl'\n[parameters]\nvelocity_max = 100\n");
  rig.start({"--config", file});
  CHECK_THAT(rig.log(), says("there is no preset 'Deleted'") && says("gone.scl"));
  CHECK(rig.osc().value("velocity_max") == 100);
}

TEST_CASE("With --play-anyway a faulty line is skipped, and shown in the log and to remotes") {
  Rig rig;
  const std::string file = rig.state().write("rig.toml", "[sound]\npreset = 3\n[parameters]\ntuning = 442\n");
  rig.start({"--config", file, "--play-anyway"});
  const std::string problem = file + ":2: preset: it must be text in quotes (skipped)";
  CHECK(rig.logs(problem));
  CHECK(rig.osc().value("tuning") == 442);
  rig.osc().send("/subscribe");
  CHECK(rig.osc().hears("/configuration/problems", {problem}));
  CHECK(rig.stop() == 0);
  CHECK_THAT(contents(rig.state().path("rig.log")), says(problem));
}
