#include <algorithm>
#include <cmath>

#include "server/test_stage.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

const std::string low_pass = "R1 in out 10k\nC1 out 0 15.915n\n.input in\n.output out\n";  // Its corner is at 1 kHz.
const std::string volume = "POT1 0 out in 10k 0.75 name=Loud taper=lin\n.input in\n.output out\n";
const std::string broken = "R1 in out 10k\nC1 out 0 lots\n.input in\n.output out\n";

auto on_line(int line) {
  return [line](const Arguments& verdict) { return verdict.size() == 4 && verdict[1] == server::Argument(line); };
}

}  // namespace

TEST_CASE("A netlist is saved, read back and checked, with its errors by line") {
  TestStage rig;
  rig.send("/circuit/save", {"tone", broken});
  CHECK(rig.comes("/circuit/checked", on_line(2)));
  CHECK(rig.last("/circuit/list") == Arguments{"tone"});
  rig.send("/circuit/read", {"Tone.ped"});
  CHECK(rig.last("/circuit/text") == Arguments{"tone", broken});
  rig.send("/circuit/check", {"tone", low_pass});
  CHECK(rig.comes("/circuit/checked", Arguments{"tone", 0, 0, ""}));
  rig.send("/circuit/read", {"Wah"});
  CHECK_THAT(std::get<std::string>(rig.last("/circuit/text").at(1)), says(".output"));
  CHECK_THAT(rig.send("/circuit/save", {"big", std::string(200 << 10, '\n')}), says("limit"));
  rig.send("/circuit/delete", {"tone"});
  CHECK(rig.last("/circuit/list").empty());
}

TEST_CASE("The slot's frequency response is the circuit's") {
  TestStage rig;
  rig.folder().write("circuits/tone.ped", low_pass);
  rig.send("/circuit/load", {"tone"});
  REQUIRE(rig.comes("/circuit/current", Arguments{"tone", 1}));
  rig.send("/circuit/response");
  REQUIRE(rig.comes("/circuit/response", [](const Arguments& pairs) { return pairs.size() > 100; }));
  const Arguments pairs = rig.last("/circuit/response");
  for (std::size_t i = 0; std::get<float>(pairs.at(i)) < 4000; i += 2) {
    const double ratio = std::get<float>(pairs[i]) / 1000;
    CHECK_THAT(std::get<float>(pairs[i + 1]), WithinAbs(-10 * std::log10(1 + ratio * ratio), 0.25));
  }
}

TEST_CASE("A netlist that fails leaves the slot alone, and takes over once it is mended") {
  TestStage rig;
  rig.send("/param/circuit", {"Echo"});
  CHECK(rig.last("/circuit/knobs").at(0) == server::Argument("Time"));
  rig.folder().write("circuits/mine.ped", broken);
  rig.send("/circuit/load", {"mine"});
  REQUIRE(rig.comes("/circuit/problem", on_line(2)));
  CHECK_THAT(std::get<std::string>(rig.last("/error").at(1)), says("mine.ped:2:"));
  CHECK(rig.last("/circuit/knobs").at(0) == server::Argument("Time"));

  rig.folder().write("circuits/mine.ped", volume);
  CHECK(rig.comes("/circuit/problem", Arguments{"mine", 0, 0, ""}));
  CHECK(rig.last("/circuit/knobs") == Arguments{"Loud"});
  CHECK(rig.value("circuit_1") == 0.75F);
}

TEST_CASE("A preset brings its netlist, and overrules a load that is still compiling") {
  TestStage rig;
  rig.folder().write("circuits/tone.ped", low_pass);
  rig.folder().write("circuits/level.ped", volume);
  rig.send("/circuit/load", {"tone"});
  REQUIRE(rig.comes("/param/circuit", Arguments{1.F}));
  rig.send("/preset/save", {"Dark"});
  rig.send("/circuit/load", {"level"});
  REQUIRE(rig.comes("/circuit/current", Arguments{"level", 2}));
  rig.send("/preset/load", {"Dark"});
  REQUIRE(rig.comes("/circuit/current", Arguments{"tone", 3}));

  rig.send("/circuit/load", {"level"});
  rig.send("/preset/load", {"Clean DI"});
  CHECK(rig.comes("/circuit/current", Arguments{"level", 4}));
  CHECK(rig.value("circuit") == 0);
}

TEST_CASE("The remembered netlist is loaded at start, whichever preset is asked for") {
  TestStage rig;
  rig.folder().write("circuits/tone.ped", low_pass);
  rig.stage().restore({.files = {{"tone"}}});
  rig.stage().start_with({.preset = "Slapback"}, server::Stage::OnError::fail);
  CHECK(rig.comes("/circuit/current", Arguments{"tone", 1}));
}

TEST_CASE("A SPICE deck in the folder is listed, loaded and checked, with what it includes") {
  const std::string deck = "A volume pot\n.include parts/POT.lib\nVin in 0 AC 1\nXLoud in 0 out pot\n";
  TestStage rig;
  rig.folder().write("circuits/parts/pot.lib",
                     ".subckt pot a b w turn=0.5\nR1 a w {10k*(1-turn)}\nR2 w b {10k*turn}\n.ends");
  rig.send("/circuit/save", {"deck", deck});
  CHECK(rig.comes("/circuit/checked", Arguments{"deck", 0, 0, ""}));
  CHECK(contents(rig.folder().path("circuits/deck.cir")) == deck);
  rig.send("/circuit_b/load", {"deck"});
  CHECK(rig.comes("/circuit_b/knobs", Arguments{"Loud"}));

  rig.folder().write("circuits/deck.ped", low_pass);
  rig.send("/circuit/list");
  CHECK(rig.last("/circuit/list") == Arguments{"deck"});
  rig.send("/circuit/read", {"deck"});
  CHECK(rig.last("/circuit/text") == Arguments{"deck", low_pass});
}

TEST_CASE("A library pedal loads by name and is kept by a preset, unless the user has a file of that name") {
  TestStage rig;
  const Arguments listing = rig.last("/circuit/library");
  const auto vibe = std::ranges::find(listing, server::Argument("vibe"));
  REQUIRE(listing.end() - vibe >= 2);
  CHECK_THAT(std::get<std::string>(vibe[1]), says("pulsing lamp"));

  rig.send("/circuit_c/load", {"flanger"});  // Light enough for a slot under a sanitizer.
  REQUIRE(rig.comes("/circuit_c/knobs", Arguments{"Rate", "Depth", "Feedback", "Manual"}));
  rig.send("/preset/save", {"Throb"});
  rig.folder().write("circuits/chorus.ped", volume);
  rig.send("/circuit_c/load", {"chorus"});
  CHECK(rig.comes("/circuit_c/knobs", Arguments{"Loud"}));
  rig.send("/preset/load", {"Throb"});
  CHECK(rig.comes("/circuit_c/knobs", Arguments{"Rate", "Depth", "Feedback", "Manual"}));
}

TEST_CASE("A deck plays in each slot, comes back with a preset, and follows the file that it includes") {
  const std::string slot = GENERATE("/circuit", "/circuit_b", "/circuit_c");
  const auto pot_named = [](const std::string& name) {
    return "R1 in out 5k\nR2 out 0 5k\n.wiper R1 R2 10k 0.5 " + name;
  };
  TestStage rig;
  rig.folder().write("circuits/deck.net", "A volume pot\n.include parts/pot.lib\n");
  rig.send(slot + "/load", {"deck"});
  REQUIRE(rig.comes(slot + "/problem", on_line(2)));
  rig.folder().write("circuits/parts/pot.lib", pot_named("Loud"));
  REQUIRE(rig.comes(slot + "/knobs", Arguments{"Loud"}));
  rig.folder().write("circuits/parts/pot.lib", pot_named("Louder"));
  REQUIRE(rig.comes(slot + "/knobs", Arguments{"Louder"}));

  rig.send("/preset/save", {"Mine"});
  rig.send(slot + "/load", {"flanger"});
  REQUIRE(rig.comes(slot + "/knobs", Arguments{"Rate", "Depth", "Feedback", "Manual"}));
  rig.send("/preset/load", {"Mine"});
  CHECK(rig.comes(slot + "/knobs", Arguments{"Louder"}));
}

TEST_CASE("An error in an included file names that file, and no line of the deck") {
  const auto in_the_library = [](const Arguments& verdict) {
    return on_line(0)(verdict) && std::get<std::string>(verdict[3]).starts_with("pot.lib:2:10: 'lots'");
  };
  TestStage rig;
  rig.folder().write("circuits/pot.lib", "R1 in out 1k\nC1 out 0 lots\n");
  rig.send("/circuit/save", {"pot", "A filter\n.include pot.lib\n"});
  CHECK(rig.comes("/circuit/checked", in_the_library));
  rig.send("/circuit/load", {"pot"});
  CHECK(rig.comes("/circuit/problem", in_the_library));
}

TEST_CASE("A .ped file that loses its .output line is checked as it will be loaded, and not as SPICE") {
  TestStage rig;
  rig.folder().write("circuits/tone.ped", low_pass);
  rig.send("/circuit/save", {"tone", "* Tone\n.input in\nR1 in out 10k\nC1 out 0 10n\n"});
  CHECK(rig.comes("/circuit/checked", [](const Arguments& verdict) {
    return verdict.size() == 4 && std::get<std::string>(verdict[3]).find(".output") != std::string::npos;
  }));
}
