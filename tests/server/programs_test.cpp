#include <filesystem>

#include "server/test_stage.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

TEST_CASE("A preset resets what it omits and leaves the player's settings") {
  TestStage rig;
  rig.folder().write("presets/sparse.toml", "[parameters]\nbark = 0.9\n");
  rig.send("/param/age", {1});
  rig.send("/param/transpose", {5});
  REQUIRE(rig.send("/preset/load", {"SPARSE"}).empty());
  CHECK(rig.value("bark") == 0.9F);
  CHECK(rig.value("age") == 0);
  CHECK(rig.value("transpose") == 5);
  const int number = 16;  // The user's keep the numbers that they had when there were 16 factory presets.
  CHECK(rig.last("/preset/current") == Arguments{"sparse", number, 0});
  rig.send("/param/transpose", {0});
  CHECK(rig.last("/preset/current") == Arguments{"sparse", number, 0});
  rig.send("/param/bark", {0});
  CHECK(rig.last("/preset/current") == Arguments{"sparse", number, 1});
}

TEST_CASE("A set list is stepped through with repeats, and keeps its place through an unplanned song") {
  TestStage rig;
  CHECK_THAT(rig.send("/setlist/set", {"Slapback", "Slapbak"}), says("did you mean 'Slapback'"));
  rig.send("/setlist/set", {"slapback", "Late Night", "Slapback", "Clean DI"});
  rig.send("/preset/load", {2});
  rig.send("/preset/load", {"Fuzz Lead"});
  CHECK(rig.last("/preset/current") == Arguments{"Fuzz Lead", -1, 0});
  rig.send("/preset/next");
  CHECK(rig.last("/preset/current") == Arguments{"Clean DI", 3, 0});
  rig.send("/preset/next");
  CHECK(rig.last("/preset/current") == Arguments{"Slapback", 0, 0});
  rig.send("/preset/previous");
  CHECK(rig.last("/preset/current") == Arguments{"Clean DI", 3, 0});
  CHECK_THAT(rig.send("/preset/load", {4}), says("from 0 to 3"));
  rig.send("/setlist/set", {"Late Night", "Clean DI"});
  CHECK(rig.last("/preset/current") == Arguments{"Clean DI", 1, 0});
}

TEST_CASE("Presets are saved, renamed and deleted, and set lists follow") {
  TestStage rig;
  rig.send("/param/hammer", {0.25F});
  REQUIRE(rig.send("/preset/save", {" Träumerei \"live\" "}).empty());
  rig.send("/setlist/set", {"Clean DI", "Träumerei \"live\""});
  rig.send("/setlist/save", {"Friday"});
  CHECK_THAT(rig.send("/preset/rename", {"Träumerei \"live\"", "slapback"}), says("already"));
  CHECK_THAT(rig.send("/preset/delete", {"Slapback"}), says("factory"));

  REQUIRE(rig.send("/preset/rename", {"Träumerei \"live\"", "Encore"}).empty());
  CHECK(rig.last("/preset/user") == Arguments{"Encore"});
  CHECK(rig.last("/preset/current") == Arguments{"Encore", 1, 0});
  CHECK(formats::parse_preset(contents(rig.folder().path("presets/Encore.toml")), "").values[Param::hammer] == 0.25F);
  rig.send("/setlist/set");
  REQUIRE(rig.send("/setlist/load", {"friday"}).empty());
  CHECK(rig.last("/setlist/current") == Arguments{"Clean DI", "Encore"});

  rig.send("/preset/delete", {"Encore"});
  CHECK(rig.last("/setlist/current") == Arguments{"Clean DI"});
  CHECK(std::filesystem::is_empty(rig.folder().path("presets")));
  CHECK(rig.value("hammer") == 0.25F);
}

TEST_CASE("A user's preset hides the factory's of its name, at the same number, until it is deleted") {
  TestStage rig;
  const Arguments factory_names = rig.last("/preset/list");
  rig.send("/param/age", {1});
  rig.send("/preset/save", {"Clean DI"});
  CHECK(rig.last("/preset/list") == factory_names);
  rig.send("/preset/load", {0});
  CHECK(rig.value("age") == 1);
  rig.send("/preset/delete", {"Clean DI"});
  rig.send("/preset/load", {0});
  CHECK(rig.value("age") == 0);
}

TEST_CASE("A damaged preset explains itself, is stepped over, and is never overwritten") {
  TestStage rig;
  rig.send("/preset/save", {"Solo"});
  rig.send("/setlist/set", {"Clean DI", "Solo", "Slapback"});
  rig.folder().write("presets/Solo.toml", "[parameters]\nbark = = 1\n");
  rig.send("/preset/list");
  CHECK_THAT(rig.send("/preset/load", {"Solo"}), says("Solo.toml:2"));
  rig.send("/preset/load", {0});
  rig.send("/preset/next");
  CHECK(rig.last("/preset/current") == Arguments{"Slapback", 2, 0});
  REQUIRE(rig.send("/preset/save", {"Solo"}).empty());
  CHECK(contents(rig.folder().path("presets/Solo.toml.damaged-1")) == "[parameters]\nbark = = 1\n");
}

TEST_CASE("Program change obeys the MIDI channel, and the last of many wins") {
  TestStage rig;
  rig.send("/param/midi_channel", {3});
  rig.play(0, {{0xc2, 5}, {0xc2, 4}, {0xc2, 0}, {0xc0, 2}, {0xc2, 127}});
  CHECK(rig.last("/preset/current") == Arguments{"Clean DI", 0, 0});
}

TEST_CASE("A held note goes through a program change without a click") {
  // Around the moment of the change, which is 50 ms in.
  const auto held_note = [](std::uint8_t first, std::uint8_t second) {
    TestStage rig;
    rig.send("/preset/load", {first});
    rig.play(0.1, {{0x90, 57, 50}});
    Audio audio = rig.play(0.05);
    const Audio rest = rig.play(0.15, {{0xc0, second}});
    audio.insert(audio.end(), rest.begin(), rest.end());
    return audio;
  };
  const double before = roughness(held_note(0, 0));
  for (std::uint8_t program = 1; program < std::ssize(formats::factory_presets()); ++program) {
    INFO(formats::factory_presets()[program].name);
    const Audio changing = held_note(0, program);
    const Audio steady = held_note(program, program);
    // A step shows at twice its height in the third difference. None may come within 60 dB of the note.
    const double step = (roughness(changing) - std::max(before, roughness(steady))) / 2;
    CHECK(step < peak(changing) / 1000);
    const auto settled_db = [](AudioView audio) { return db(rms(between(audio, TestStage::sample_rate, 0.15))); };
    CHECK_THAT(settled_db(changing), WithinAbs(settled_db(steady), 6));
  }
}
