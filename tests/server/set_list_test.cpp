#include <filesystem>
#include <random>

#include "server/configuration.hpp"
#include "server/test_stage.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

void list_four_songs(TestStage& rig) {
  rig.send("/setlist/add", {"slapback", "Intro"});
  rig.send("/setlist/add", {"Late Night", "Ballad", "In E♭\nCount four"});
  rig.send("/setlist/add", {"Slapback", "Reprise"});
  rig.send("/setlist/add", {"Clean DI"});
  rig.send("/preset/load", {2});
}

}  // namespace

TEST_CASE("The place, titles and notes follow their entries when the whole list is sent again") {
  TestStage rig;
  list_four_songs(rig);
  rig.send("/setlist/set", {"Slapback", "Slapback", "Clean DI"});
  CHECK(rig.last("/song/current") == Arguments{1, "Slapback", "Reprise", ""});
  rig.send("/undo");
  CHECK(rig.last("/setlist/notes") == Arguments{"", "In E♭\nCount four", "", ""});
  rig.send("/setlist/set", {"Late Night", "Slapback", "Clean DI", "Fuzz Lead"});
  CHECK(rig.last("/setlist/titles") == Arguments{"Ballad", "Reprise", "", ""});
  rig.send("/setlist/set", {"Slapback", "Clean DI", "Fuzz Lead", "Late Night"});
  CHECK(rig.last("/setlist/titles") == Arguments{"Reprise", "", "", "Ballad"});
  CHECK(rig.last("/song/current").at(0) == server::Argument(0));
}

TEST_CASE("When the song that plays is removed, Next goes on to the one after it, and undo returns to it") {
  TestStage rig;
  list_four_songs(rig);
  rig.send("/setlist/remove", {2});
  CHECK(rig.last("/song/current") == Arguments{-1, "Slapback", "", ""});
  CHECK(rig.last("/song/next") == Arguments{2, "Clean DI", "", ""});
  CHECK(rig.last("/undo/next") == Arguments{"the song 'Reprise'", 1});
  rig.send("/undo");
  CHECK(rig.last("/song/current") == Arguments{2, "Slapback", "Reprise", ""});
  CHECK_THAT(rig.send("/undo"), says("nothing to undo"));
}

TEST_CASE("Through any moves, additions, removals and their undoing, the place stays with its song") {
  TestStage rig;
  list_four_songs(rig);
  std::minstd_rand random(5);
  for (int i = 0; i < 300; ++i) {
    const auto any_entry = [&] { return static_cast<int>(random() % rig.last("/setlist/titles").size()); };
    const int entry = any_entry();
    switch (random() % 4) {
      case 0: rig.send("/setlist/move", {entry, any_entry()}); break;
      case 1: rig.send("/setlist/add", {"Slapback", std::to_string(i)}); break;
      case 2: rig.send("/undo"); break;
      default:
        if (rig.last("/song/current").at(0) != server::Argument(entry)) rig.send("/setlist/remove", {entry});
    }
    REQUIRE(rig.last("/song/current").at(2) == server::Argument("Reprise"));
  }
}

TEST_CASE("Titles and notes are kept with the list and the state, within their limits") {
  TestStage rig;
  list_four_songs(rig);
  rig.send("/setlist/title", {3, " \"Encore\" "});
  CHECK_THAT(rig.send("/setlist/title", {0, std::string(65, 'x')}), says("longer than 64 bytes"));
  CHECK_THAT(rig.send("/setlist/title", {0, "a\nb"}), says("control character"));
  CHECK_THAT(rig.send("/setlist/note", {0, "\xff"}), says("not UTF-8"));
  CHECK_THAT(rig.send("/setlist/note", {4, "x"}), says("from 0 to 3"));
  const server::SavedState state = rig.stage().remember();
  CHECK(server::parse_state(server::format_state(state), "") == state);

  rig.send("/setlist/save", {"Friday"});
  rig.send("/setlist/set");
  rig.send("/setlist/load", {"Friday"});
  CHECK(rig.stage().remember().set_list == state.set_list);
  CHECK(rig.last("/setlist/titles") == Arguments{"Intro", "Ballad", "Reprise", "\"Encore\""});
  CHECK_THROWS_WITH(server::parse_set_list("presets = ['a']\ntitles = ['b', 'c']", "x.toml"),
                    says("x.toml:2") && says("more of them than of presets"));
}

TEST_CASE("A deleted preset comes back byte for byte with its entries, but never over a new one") {
  TestStage rig;
  const std::string file = "# My own comment\n[parameters]\nbark = 0.9\n";
  rig.folder().write("presets/Solo.toml", file);
  rig.send("/setlist/add", {"Solo", "One"});
  rig.send("/setlist/add", {"Clean DI"});
  rig.send("/setlist/add", {"Solo", "Three"});
  rig.send("/preset/load", {2});
  rig.send("/preset/delete", {"solo"});
  REQUIRE(rig.last("/setlist/current") == Arguments{"Clean DI"});

  rig.send("/preset/save", {"Solo"});
  CHECK_THAT(rig.send("/undo"), says("a new preset 'Solo' in its way"));
  rig.send("/preset/rename", {"Solo", "Newer"});
  std::filesystem::remove(rig.folder().path("presets/Newer.toml"));
  REQUIRE(rig.send("/undo").empty());
  CHECK(contents(rig.folder().path("presets/Solo.toml")) == file);
  CHECK(rig.last("/setlist/current") == Arguments{"Solo", "Clean DI", "Solo"});
  rig.send("/preset/load", {2});
  rig.send("/preset/delete", {"Solo"});
  rig.send("/undo");
  CHECK(rig.last("/song/current") == Arguments{2, "Solo", "Three", ""});
}

TEST_CASE("Deleted set lists and circuits come back, newest first, and a removed song follows its preset's new name") {
  TestStage rig;
  rig.folder().write("circuits/pad.ped", "* mine\n");
  rig.send("/preset/save", {"Old"});
  rig.send("/setlist/set", {"Old", "Clean DI"});
  rig.send("/setlist/save", {"Friday"});
  rig.send("/setlist/remove", {0});
  rig.send("/preset/rename", {"Old", "New"});
  rig.send("/setlist/delete", {"Friday"});
  rig.send("/circuit/delete", {"pad"});
  for (const char* what : {"the circuit 'pad'", "the set list 'Friday'", "the song 'Old'"}) {
    CHECK(rig.last("/undo/next").at(0) == server::Argument(what));
    CHECK(rig.send("/undo").empty());
  }
  CHECK(contents(rig.folder().path("circuits/pad.ped")) == "* mine\n");
  CHECK(rig.last("/setlist/list") == Arguments{"Friday"});
  CHECK(rig.last("/setlist/current") == Arguments{"New", "Clean DI"});
}

TEST_CASE("A configuration that has not been edited leaves its preset's values and the master, and sets the rest") {
  const std::string file = "[sound]\npreset = 'Slapback'\n[parameters]\nmaster = -6\nbark = 1\nvelocity_max = 100\n";
  TestStage rig;
  const auto start = [&](const std::string& configuration) {
    rig.stage().start_with(server::parse_configuration(configuration, "").configured_sound,
                           server::Stage::OnError::fail);
    rig.send("/status");
    return std::vector{rig.value("master"), rig.value("bark"), rig.value("velocity_max")};
  };
  CHECK(start(file) == std::vector{-6.F, 1.F, 100.F});
  rig.send("/param/{master,bark,velocity_max}", {-30});
  CHECK(start(file) == std::vector{-30.F, 0.F, 100.F});
  CHECK(start(file + "# edited") == std::vector{-6.F, 1.F, 100.F});
}

TEST_CASE("A removal that cannot be undone does not bar the way to earlier ones") {
  TestStage rig;
  rig.send("/setlist/set", {"Slapback"});
  for (const char* name : {"Friday", "Saturday"}) {
    rig.send("/setlist/save", {name});
    rig.send("/setlist/delete", {name});
  }
  rig.send("/setlist/save", {"Saturday"});
  CHECK_THAT(rig.send("/undo"), says("in its way"));
  CHECK(rig.send("/undo").empty());
  CHECK(rig.last("/setlist/list") == Arguments{"Friday", "Saturday"});
  CHECK(rig.last("/undo/next").at(0) == server::Argument("the set list 'Saturday'"));
}
