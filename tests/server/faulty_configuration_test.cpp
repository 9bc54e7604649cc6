#include <random>

#include "server/configuration.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/scratch.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

using namespace reedbar;
using namespace reedbar::server;

namespace {

Settings salvaged(const std::string& text) { return parse_configuration(text, "rig.toml", OnFault::skip); }

const std::string good_network = "[network]\nlan = true\nosc_port = 9000\n";

}  // namespace

TEST_CASE("A faulty line is named and skipped, and the lines around it hold") {
  const std::string line = GENERATE("pedal_invert = True", "volume = 11", "volume = 0,5", "just words", "tuning = 441",
                                    "bark = \"0.5", "bark = [0.5,", "bark = \"\"\"", "bark =", "= 1", "preset = 3");
  CAPTURE(line);
  const std::string text = "[parameters]\ntuning = 442\n" + line + "\ntranspose = 2\n" + good_network;
  CHECK_THROWS_AS(parse_configuration(text, "rig.toml"), text::InputError);
  const Settings settings = salvaged(text);
  CHECK(settings.faulty);
  REQUIRE(settings.problems.size() == 1);
  CHECK_THAT(settings.problems[0], says("rig.toml:3: ") && says("(skipped)"));
  CHECK(settings.configured_sound.values ==
        decltype(StartingSound::values){{Param::tuning, 442}, {Param::transpose, 2}});
  CHECK(settings.network.lan);
}

TEST_CASE("Any fault that bears on the network lets in this machine alone") {
  const std::string fault = GENERATE("pin = 0420", "listen = 'pi'", "alow = ['10.0.0.2']", "allow = ['10.0.0.2'",
                                     "[controllers]\nlisten = '10.0.0.1'", "[netwrok]\npin = '1234'");
  CAPTURE(fault);
  const Settings settings = salvaged(good_network + fault);
  CHECK(settings.network.listen_address().is_loopback());
  CHECK_FALSE(settings.network.lan);
  CHECK(settings.network.osc_port == 9000);
  CHECK_THAT(settings.problems.back(), says("only this machine"));
}

TEST_CASE("So does a fault in a dotted key or an inline table") {
  const Settings settings = salvaged(
      GENERATE("network.lan = true\nnetwork.allow = ['192.168.1.0/33']", "network = { lan = true, pin = '12' }"));
  CHECK_FALSE(settings.network.lan);
  CHECK_THAT(settings.problems.back(), says("only this machine"));
}

TEST_CASE("The lines under a broken heading do not land in the table before it") {
  const std::string heading = GENERATE("[controllers", "controllers]", "controllers # knobs");
  const Settings settings =
      salvaged("[parameters]\nbark = 0.1\n" + heading + "\nvolume = 1\n[sound]\nscale = 'a.scl'\n");
  CHECK(settings.configured_sound.values.size() == 1);
  CHECK(settings.configured_sound.paths[Asset::scale] == "a.scl");
  REQUIRE(settings.problems.size() == 1);
  CHECK_THAT(settings.problems[0], says("rig.toml:3: ") && says("with the lines under it"));
}

TEST_CASE("A list over several lines, and a table that stands twice, survive in a faulty file") {
  const Settings settings =
      salvaged("[jack]\nignore = [\n  'a]', # [\n  'b=1',\n]\n[sound]\n[jack]\nname = 'x'\nname = 'y'");
  CHECK(settings.jack.ignore == std::vector<std::string>{"a]", "b=1"});
  CHECK(settings.jack.name == "x");
  REQUIRE(settings.problems.size() == 2);
  CHECK_THAT(settings.problems[0], says("rig.toml:7"));
  CHECK_THAT(settings.problems[1], says("rig.toml:9: 'name' is given twice"));
}

TEST_CASE("A configuration that is missing or no text gives the defaults, and says so") {
  CHECK_THAT(read_configuration("/nonexistent/rig.toml", OnFault::skip).problems.at(0), says("cannot read it"));
  CHECK_THAT(salvaged(std::string("\x7f"
                                  "ELF\2\1\1\0\0\0\0\0\0\0\0\0\3\0>",
                                  19))
                 .problems.at(0),
             says("the defaults apply"));
}

TEST_CASE("A setting that lands under [controllers] is pointed to its table") {
  const std::string example = test::contents(test::source_path("systemd/config.toml"));
  const Settings settings = parse_configuration(example + "midi_channel = 1\nvolume = 9\n", "rig.toml");
  CHECK(settings.controllers.size() == 3);
  CHECK_FALSE(settings.faulty);
  REQUIRE(settings.problems.size() == 1);
  CHECK_THAT(settings.problems[0], says("CC 1 work midi_channel") && says("under [parameters]"));
  for (const std::string line : {"pedal_invert = true", "tuning = 442", "velocity_max = 100"}) {
    CHECK_THAT(salvaged(example + line).problems.at(0), says("under [parameters]"));
  }
  CHECK_THAT(salvaged(example + "lan = true").problems.at(0), says("under [network]"));
}

TEST_CASE(
    "However one line of a configuration is damaged, it is read, and a fault is reported exactly if it would stop the "
    "server") {
  const std::string whole = test::contents(test::source_path("tests/server/fixtures/config.toml"));
  std::minstd_rand random(1);
  for (int round = 0; round < 500; ++round) {
    std::string damaged = whole;
    damaged[random() % damaged.size()] = "[]=\"'#, x0\n"[random() % 11];
    CAPTURE(damaged);
    const Settings settings = salvaged(damaged);
    if (settings.faulty) {
      REQUIRE_THROWS_AS(parse_configuration(damaged, "rig.toml"), text::InputError);
      REQUIRE_FALSE(settings.problems.empty());
    } else {
      REQUIRE_NOTHROW(parse_configuration(damaged, "rig.toml"));
    }
    // One damaged character can cost one table at most.
    REQUIRE((settings.jack.name == "piano" || settings.configured_sound.preset == "Slapback"));
  }
}

TEST_CASE("A configuration that trips toml++'s own assertions is an error like any other") {
  const std::string source = GENERATE("[=etwork]\n", "[é]\n", "a = [}\n", "a = 1979-05-27T\n");
  CAPTURE(source);
  CHECK_THROWS_WITH(server::parse_configuration(source, "config.toml", server::OnFault::stop), says("config.toml:1:"));
  CHECK(server::parse_configuration(source, "config.toml", server::OnFault::skip).faulty);
}
