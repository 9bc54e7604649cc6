#include <filesystem>

#include "server/configuration.hpp"
#include "server/disk_host.hpp"
#include "server/state_store.hpp"
#include "stage/user_folder.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

using namespace reedbar;
using namespace reedbar::server;
using Words = std::vector<std::string>;

namespace {

// Files as version 1.0 wrote or read them. Every later version must load them as they stand.
std::string fixture(const std::string& name) {
  return test::contents(test::source_path("tests/server/fixtures/" + name));
}

}  // namespace

TEST_CASE("A configuration of format 1 loads") {
  const Settings settings = parse_configuration(fixture("config.toml"), "/etc/reedbar/config.toml");
  CHECK(settings.jack.name == "piano");
  CHECK(settings.jack.outputs == Words{"system:playback_3", "system:playback_4"});
  CHECK(settings.jack.keyboards == Words{"*Keystation*"});
  CHECK(settings.jack.ignore == Words{"*Through*"});
  CHECK(settings.network.lan);
  CHECK(settings.network.listen_address().text() == "0.0.0.0");
  CHECK(settings.network.allow.at(1).prefix_bits == 64);
  CHECK(settings.network.osc_port == 9000);
  CHECK(settings.network.http_port == 8080);
  CHECK(settings.network.pin == "0042");
  const StartingSound& sound = settings.configured_sound;
  CHECK(sound.set_list == "Friday");
  CHECK(sound.preset == "Slapback");
  CHECK(sound.paths[Asset::voicing] == "/etc/reedbar/mine.toml");
  CHECK(sound.paths[Asset::scale] == "/scales/just.scl");
  CHECK(sound.paths[Asset::circuit] == "/etc/reedbar/pedals/fuzz.ped");
  CHECK(sound.values.at(0) == std::pair{Param::velocity_max, 100.F});
  CHECK(settings.controllers.at(0) == Mapping{"preset_next", 0, 80});
}

TEST_CASE("The example configuration only maps CC7, and each key in it works once its # is taken off") {
  const std::string example = test::contents(test::source_path("systemd/config.toml"));
  const Settings defaults = parse_configuration(example, "config.toml");
  CHECK(defaults.network.listen_address().text() == "127.0.0.1");
  CHECK(defaults.controllers == std::vector<Mapping>{{"master", 0, 7}});
  std::string enabled;
  for (const std::string_view line : text::split(example, '\n')) {
    enabled.append(line.starts_with('#') && line.size() > 1 && line[1] != ' ' ? line.substr(1) : line) += '\n';
  }
  const Settings settings = parse_configuration(enabled, "config.toml");
  CHECK(settings.network.osc_port == defaults.network.osc_port);
  CHECK(settings.network.http_port == defaults.network.http_port);
  CHECK(settings.controllers.size() == 4);
  CHECK(settings.controllers.at(0) == Mapping{"drive_on", 10, 36, ControlKind::note, ControlMode::toggle});
  CHECK(settings.devices == std::vector<Device>{{"*nanoKONTROL*", {false, true, false}}});
  CHECK(settings.configured_sound.program_channel == 16);
}

TEST_CASE("A mistake in the configuration names file, line and key") {
  const std::pair<std::string, std::string> cases[] = {
      {"[network]\nosc_port = 70000", "osc_port: it must be a whole number from 0 to 65535"},
      {"[network]\nlan = 'maybe'", "lan: it must be true or false"},
      {"[network]\nallow = ['10.0.0.0/8', 'phone']", "allow: 'phone' is not an address"},
      {"[network]\nlisten = 'pi'", "listen: 'pi' is not an IP address"},
      {"[network]\npin = '12'", "pin: it must be 4 to 12 digits"},
      {"[jack]\noutputs = ['a', 'b', 'c']", "outputs: it has more than the limit of 2"},
      {"[jack]\nname = 'a:b'", "name: 'a:b' will not do"},
      {"\nlan = true", "unknown key 'lan'; it belongs under [network]"},
      {"[sound]\nvolume = 1", "it belongs under [parameters]"},
      {"\n[netwrok]", "did you mean 'network'"},
      {"\nnetwork = 1", "network: it must be a section"},
      {"[parameters]\nvolume = 11", "volume must be"},
      {"[controllers]\nvolume = 64", "volume: CC 64 has a fixed meaning"},
      {"[controllers]\nbark = {cc = 64}", "CC 64 has a fixed meaning"},
      {"[controllers]\nbark = {cc = 20, mode = 'endless'}", "unknown mode 'endless'; it is one of absolute,"},
      {"[controllers]\nbark = {cc = 20, chanel = 2}", "unknown key 'chanel'"},
      {"[controllers]\nbark = {cc = 20, nrpn = 2}", "exactly one of"},
      {"[controllers]\nbark = {cc14 = 32}", "cc14 must be from 1 to 31"},
      {"[controllers]\nlevel = {note = 36}", "level needs a knob"},
      {"[controllers]\npanic = {cc = 20, mode = 'relative_0'}", "panic needs a press"},
      {"[controllers]\nbark = {cc14 = 7}\nage = 39", "CC 39 already works age"},
      {"[devices]\npads = ['drums']", "'drums' is not notes, controllers or programs"},
      {"[controllers]\nvolme = 7", "did you mean 'volume'"}};
  for (const auto& [file, cause] : cases) {
    CHECK_THROWS_WITH(parse_configuration(file, "rig.toml"), says("rig.toml:2:") && says(cause));
  }
}

TEST_CASE("A state and a set list of format 1 load") {
  const SavedState state = parse_state(fixture("state.toml"), "state.toml");
  CHECK(state.values[Param::bark] == 0.75F);
  CHECK(state.values[Param::transpose] == -2);
  CHECK(state.mappings == std::vector<Mapping>{{"volume", 1, 7}, {"preset_next", 1, 80}});
  CHECK(state.set_list == std::vector<Song>{{"Slapback"}, {"Clean DI"}});
  CHECK(state.position == 1);
  CHECK(state.values[Param::midi_programs] == 1);
  CHECK(state.files[Asset::circuit] == "fuzz");
  CHECK(state.files[Asset::scale] == "just");
  CHECK(state.preset == "Clean DI");
  CHECK(parse_state(format_state(state), "") == state);
  CHECK(parse_set_list(fixture("set-list.toml"), "") == state.set_list);
}

TEST_CASE("A state that is cut short anywhere is known to be damaged") {
  const std::string whole = fixture("state.toml");
  for (std::size_t length = 0; length + 1 < whole.size(); ++length) {
    REQUIRE_THROWS_WITH(parse_state(whole.substr(0, length), "state.toml"), says("state.toml"));
  }
}

TEST_CASE("The store writes only changes, and keeps every damaged file") {
  const test::Scratch folder;
  SavedState state;
  StateStore store(folder.path());
  CHECK_FALSE(store.load());
  store.assume(state);
  store.save_now(state);
  CHECK(std::filesystem::is_empty(folder.path()));
  state.preset = "a \"name\" with \\ in it";
  store.save_now(state);

  for (const std::string damage : {"", "format = 2\n"}) {
    folder.write("state.toml", damage);
    StateStore next(folder.path());
    REQUIRE(next.load() == state);
    next.assume(state);
    next.save_now(state);
    CHECK(parse_state(test::contents(folder.path("state.toml")), "") == state);
  }
  CHECK(std::filesystem::exists(folder.path("state.toml.damaged-1")));
  CHECK(test::contents(folder.path("state.toml.damaged-2")) == "format = 2\n");
}

TEST_CASE("A folder takes only so many files") {
  const test::Scratch scratch;
  for (std::size_t i = 0; i < UserFolder::max_files; ++i) scratch.write("scales/" + std::to_string(i) + ".SCL", "");
  DiskHost host(scratch.path());
  UserFolder folder(host, "scale", ".scl");
  CHECK_THROWS_WITH(folder.write("more", ""), says("limit"));
  folder.write("7", "new");
  CHECK(test::contents(scratch.path("scales/7.SCL")) == "new");
  CHECK_THROWS_WITH(folder.write(std::string(65, 'x'), ""), says("64 bytes"));
}
