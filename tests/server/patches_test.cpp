#include <algorithm>
#include <random>

#include "server/test_stage.hpp"
#include "support/assets.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"

// Changing the sound, through the commands that a player has.
using namespace reedbar;
using namespace reedbar::test;

namespace {

const std::string fader_netlist = ".input in\n.output out\nPOT1 0 out in 10k 0.25 name=Loud\n";
const std::string padded_netlist = ".input in\n.output out\nR1 in top 30k\nPOT1 0 out top 10k 1 name=Pad\n";

/// The presets Fader and Padded are equally loud, by different netlists and knobs.
struct StockedStage : TestStage {
  StockedStage() {
    const auto preset = [&](const std::string& name, const std::string& files, const std::string& values) {
      folder().write("presets/" + name + ".toml", files + "\n[parameters]\ntrem_depth = 0\n" + values);
    };
    folder().write("circuits/fader.ped", fader_netlist);
    folder().write("circuits/padded.ped", padded_netlist);
    folder().write("cabinets/notch.wav", notch_wav());
    folder().write("voicings/mine.toml", other_voicing());
    folder().write("voicings/last.toml", other_voicing());
    folder().write("scales/quarters.scl", quarter_tone_scale);
    for (const char* file : {"circuits/bad.ped", "cabinets/bad.wav", "scales/bad.scl"}) {
      folder().write(file, "nonsense");
    }
    preset("Fader", "circuit_file = 'fader'", "circuit = 1\ncircuit_1 = 0.25");
    preset("Padded", "circuit_file = 'padded'", "circuit = 1\ncircuit_1 = 1");
    preset("Board", "circuit_c_file = 'fader'\ncabinet_file = 'notch'", "circuit = 2\ncircuit_c = 1\ncabinet = 1");
    preset("Gone", "circuit_file = 'gone'", "circuit = 1\ncircuit_1 = 1\nbark = 1");
    preset("Broken", "circuit_file = 'bad'\ncabinet_file = 'notch'",
           "circuit = 1\ncircuit_1 = 1\nbark = 1\ncabinet = 1");
  }

  bool plays(const std::string& asset, const std::string& name) {
    return comes('/' + asset + "/current",
                 [&](const Arguments& current) { return current.at(0) == server::Argument(name); });
  }

  /// Changes come in order, so once the last voicing has loaded, all before it have.
  Audio note_after_all_changes() {
    REQUIRE(eventually([&] { return send("/voicing/load", {"last"}).empty(); }));
    REQUIRE(plays("voicing", "last"));
    for (int twice = 0; twice < 2; ++twice) {
      send("/panic");
      play(0.01);
    }
    return play(0.1, {{0x90, 62, 100}});
  }
};

}  // namespace

TEST_CASE("A preset's values and its netlist change in the same instant") {
  StockedStage rig;
  rig.send("/preset/load", {"Fader"});
  REQUIRE(rig.plays("circuit", "fader"));
  rig.play(0.1, {{0x90, 69, 100}});
  const double before = peak(rig.play(0.02));
  rig.send("/preset/load", {"Padded"});
  double loudest = 0;
  REQUIRE(eventually([&] {
    const bool arrived = rig.last("/circuit/current").at(0) == server::Argument("padded");
    CHECK(rig.value("circuit_1") == (arrived ? 1 : 0.25F));
    CHECK(rig.last("/preset/current").at(2) == server::Argument(0));
    loudest = std::max(loudest, peak(rig.play(arrived ? 0.1 : 0.01)));
    return arrived;
  }));
  CHECK_THAT(db(loudest / before), WithinAbs(0, 0.5));
}

TEST_CASE("A knob that is turned while a preset loads stays where it was put") {
  StockedStage rig;
  rig.send("/preset/load", {"Padded"});
  rig.send("/param/trem_depth", {0.5F});
  REQUIRE(rig.plays("circuit", "padded"));
  CHECK(rig.value("trem_depth") == 0.5F);
  CHECK(rig.value("circuit_1") == 1);
}

TEST_CASE(
    "A preset whose netlist has gone or is broken has that slot off, says so until the next, and saves what is heard") {
  const std::string preset = GENERATE("Gone", "Broken");
  StockedStage rig;
  rig.send("/preset/load", {"Fader"});
  REQUIRE(rig.plays("circuit", "fader"));
  rig.send("/preset/load", {preset});
  REQUIRE(rig.comes("/param/bark", Arguments{1.F}));
  CHECK(rig.value("circuit") == 0);
  CHECK(rig.last("/circuit/problem").at(3) != server::Argument(""));

  rig.send("/preset/save", {"As heard"});
  const std::string saved = contents(rig.folder().path("presets/As heard.toml"));
  CHECK_THAT(saved, says("\ncircuit = 0\n") && !says("circuit_file"));
  rig.send("/preset/load", {"Clean DI"});
  CHECK(rig.last("/circuit/problem").at(3) == server::Argument(""));
}

TEST_CASE("A file from a flag leaves no trace in the saved state") {
  StockedStage rig;
  rig.send("/circuit/load", {"fader"});
  REQUIRE(rig.plays("circuit", "fader"));
  rig.send("/preset/load", {GENERATE("Clean DI", "Slapback", "Fader")});
  const server::SavedState before = rig.stage().remember();
  server::StartingSound flags;
  flags.paths[Asset::circuit] = rig.folder().write("elsewhere.ped", padded_netlist);
  flags.paths[Asset::cabinet] = rig.folder().write("elsewhere.wav", notch_wav());
  flags.paths[Asset::voicing] = rig.folder().write("elsewhere.toml", other_voicing());
  rig.stage().start_with(flags, server::Stage::OnError::fail);
  CHECK(rig.plays("circuit", "elsewhere"));
  CHECK((rig.value("circuit") == 1 && rig.value("circuit_1") == 1 && rig.value("cabinet") == 1));
  CHECK((rig.stage().remember() == before));
}

TEST_CASE("A voicing from a flag or the configuration is heard, whatever the preset") {
  StockedStage flagged, factory;
  server::StartingSound sound;
  sound.paths[Asset::voicing] = flagged.folder().write("elsewhere.toml", other_voicing());
  flagged.stage().start_with(sound, server::Stage::OnError::fail);
  for (StockedStage* rig : {&flagged, &factory}) rig->send("/preset/load", {"Clean DI"});
  CHECK(flagged.value("model") == model_file);
  CHECK(difference_db(flagged.play(0.1, {{0x90, 62, 100}}), factory.play(0.1, {{0x90, 62, 100}})) > -30);
}

TEST_CASE("Every kind of file loads by name, is saved, and returns after a restart and with a new engine") {
  StockedStage first, second;
  for (const auto& [asset, name] :
       {std::pair{"circuit_b", "fader"}, {"circuit_c", "padded"}, {"cabinet", "notch"}, {"scale", "quarters"}}) {
    CHECK(first.send(std::string("/") + asset + "/load", {name}).empty());
  }
  const Audio heard = first.note_after_all_changes();
  CHECK(difference_db(heard, TestStage().play(0.1, {{0x90, 62, 100}})) > -3);
  CHECK(first.last("/circuit_b/knobs") == Arguments{"Loud"});
  first.send("/preset/save", {"All"});
  CHECK_THAT(contents(first.folder().path("presets/All.toml")),
             says("circuit_c_file = \"padded\"") && says("cabinet_file = \"notch\"") && !says("quarters"));

  second.stage().restore(server::parse_state(server::format_state(first.stage().remember()), ""));
  CHECK((second.note_after_all_changes() == heard));
  second.restart_audio();
  second.send("/voicing/load", {""});
  REQUIRE(second.plays("voicing", ""));
  CHECK((second.note_after_all_changes() == heard));
}

TEST_CASE("After any run of good and broken changes at any moments, the sound is that of the last good ones afresh") {
  using Command = std::pair<std::string, std::string>;
  const std::vector<Command> commands{
      {"/preset/load", "Fader"},   {"/preset/load", "Padded"}, {"/preset/load", "Board"},
      {"/preset/load", "Gone"},    {"/preset/load", "Broken"}, {"/preset/load", "Dream Echo"},
      {"/circuit/load", "fader"},  {"/circuit/load", "bad"},   {"/circuit_c/load", "padded"},
      {"/circuit_c/load", "bad"},  {"/cabinet/load", "notch"}, {"/cabinet/load", "bad"},
      {"/scale/load", "quarters"}, {"/scale/load", "bad"},     {"/scale/load", ""},
      {"/voicing/load", "mine"}};
  const unsigned seed = GENERATE(range(1U, 7U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  StockedStage rig, afresh;
  std::vector<Command> that_count;
  for (int step = 0; step < 24; ++step) {
    const Command& command = commands[random() % commands.size()];
    const bool taken = rig.send(command.first, {command.second}).find("busy") == std::string::npos;
    if (command.first == "/preset/load") {
      std::erase_if(that_count, [](const Command& each) { return each.first != "/scale/load"; });
    }
    if (taken && command.second != "bad") that_count.push_back(command);
    if (random() % 2 == 0) {
      rig.play(static_cast<double>(random() % 60) / 1000, {{0x90, static_cast<std::uint8_t>(40 + step), 90}});
    }
  }
  for (const auto& [leaf, name] : that_count) afresh.send(leaf, {name});
  const Audio expected = afresh.note_after_all_changes();
  CHECK(db(peak(expected)) > -70);
  CHECK((rig.note_after_all_changes() == expected));
}

TEST_CASE("A server starts with its limiter and tails on, unless its saved state says otherwise") {
  TestStage rig;
  CHECK((rig.value("limiter") == 1 && rig.value("tails") == 1));
  rig.stage().restore(server::parse_state(contents(source_path("tests/server/fixtures/state.toml")), ""));
  CHECK(rig.stage().remember().values[Param::limiter] == 1);
  rig.send("/param/tails", {0});
  rig.send("/preset/load", {"Slapback"});
  CHECK(server::parse_state(server::format_state(rig.stage().remember()), "").values[Param::tails] == 0);
}

TEST_CASE("A remote that disconnects leaves the keyboard's pedal down, and its expression where it is") {
  TestStage rig;
  const int remote_pedal = GENERATE(0, 127);
  rig.send("/cc", {64, remote_pedal});
  rig.play(0.01);
  rig.play(0.01, {{0xb0, 64, 127}, {0xb0, 11, 64}, {0x90, 57, 100}, {0x80, 57, 64}});
  rig.send("/param/trem_depth", {0});
  const double before = db(rms(between(rig.play(0.3), rate, 0.2)));
  rig.send("/release");
  CHECK_THAT(db(rms(between(rig.play(0.4), rate, 0.3))) - before, WithinAbs(-2.5, 2.5));
  CHECK(rig.last("/touch").at(4) == server::Argument(1.F));
}

TEST_CASE("The stage's echo follows MIDI clock from a keyboard") {
  TestStage rig;
  for (const auto& [id, value] : {std::pair{"circuit", 6.F}, {"circuit_2", 0.F}, {"circuit_3", 1.F}, {"noise", 0.F}}) {
    rig.send(std::string("/param/") + id, {value});
  }
  rig.send("/param/circuit_sync", {"1/4"});
  // Eight periods to a pulse: a beat of 512 ms.
  for (int pulse = 0; pulse < 96; ++pulse) rig.play(7.5 * TestStage::period_frames / rate, {{0xf8}});
  const Audio heard = rig.play(0.6, {{0x90, 84, 100}, {0x80, 84, 64}});
  CHECK(db(peak(between(heard, rate, 0.512, 0.54)) / peak(between(heard, rate, 0.48, 0.51))) > 15);
}
