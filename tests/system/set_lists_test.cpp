#include <csignal>

#include "support/catch.hpp"
#include "system/support/rig.hpp"

using namespace reedbar::test;

namespace {

void crash_once_saved(Rig& rig, const std::string& file, const std::string& text) {
  REQUIRE(eventually([&] { return contents(rig.state().path(file)).find(text) != std::string::npos; }));
  rig.process().signal(SIGKILL);
  rig.process().wait(20);
}

Arguments present_song(const Rig& rig) {
  OscClient newcomer(rig.osc_port());
  newcomer.send("/subscribe");
  return newcomer.next("/song/current").value();
}

}  // namespace

TEST_CASE("In the list A, B, A, C the place stays at the second A when B is removed, and when that is undone") {
  Rig rig;
  rig.start();
  rig.oscsend("/setlist/set", {"ssss", "Slapback", "Late Night", "Slapback", "Clean DI"});
  rig.oscsend("/setlist/title", {"is", "2", "Reprise"});
  rig.oscsend("/preset/load", {"i", "2"});
  rig.oscsend("/setlist/set", {"sss", "Slapback", "Slapback", "Clean DI"});
  CHECK(present_song(rig) == Arguments{1, "Slapback", "Reprise", ""});
  rig.oscsend("/undo");
  CHECK(present_song(rig) == Arguments{2, "Slapback", "Reprise", ""});
  rig.oscsend("/setlist/remove", {"i", "1"});
  CHECK(present_song(rig) == Arguments{1, "Slapback", "Reprise", ""});
}

TEST_CASE("After a crash the rig is at the same song, until its configuration is edited") {
  Rig rig;
  const std::string configuration = "[sound]\nset_list = 'Friday'\npreset = 'Clean DI'\n";
  rig.state().write("config/reedbar/config.toml", configuration);
  rig.state().write("setlists/Friday.toml", "presets = ['Clean DI']");
  rig.state().write("setlists/Saturday.toml", "presets = ['Slapback', 'Late Night']\nnotes = ['', 'In E']");
  rig.start();
  rig.oscsend("/setlist/load", {"s", "Saturday"});
  rig.oscsend("/preset/load", {"i", "1"});
  crash_once_saved(rig, "state.last-good.toml", "position = 1");
  rig.start();
  CHECK(present_song(rig) == Arguments{1, "Late Night", "", "In E"});
  REQUIRE(rig.stop() == 0);

  rig.state().write("config/reedbar/config.toml", configuration + "# For next week.\n");
  rig.start();
  CHECK(present_song(rig) == Arguments{0, "Clean DI", "", ""});
}

TEST_CASE("liblo's client selects a preset with a button, and sets parameters by pattern") {
  Rig rig;
  rig.start();
  rig.oscsend("/preset/select/3", {"f", "3"});
  rig.oscsend("/preset/select/3", {"f", "0"});
  CHECK(present_song(rig).at(0) == reedbar::server::Argument(3));
  rig.oscsend("/param/{drive_on,tube_on}", {"i", "1"});
  CHECK(rig.osc().value("drive_on") + rig.osc().value("tube_on") == 2);
  rig.oscsend("/param/tube_*", {"f", "0.25"});
  CHECK(rig.osc().value("tube_bass") + rig.osc().value("tube_sag") == 0.5F);
}

TEST_CASE("Feedback resumes after a crash, but not to one who left or is no longer allowed") {
  Rig rig;
  rig.start({"--allow", "127.0.0.2"});
  OscClient listener(rig.osc_port()), leaver(rig.osc_port()), guest(rig.osc_port(), "127.0.0.2");
  leaver.send("/subscribe");
  guest.send("/subscribe");
  leaver.send("/unsubscribe");
  rig.oscsend("/subscribe", {"i", std::to_string(listener.port())});
  crash_once_saved(rig, "subscribers.toml", "port = " + std::to_string(listener.port()));
  for (OscClient* client : {&listener, &leaver, &guest}) REQUIRE_FALSE(client->drain().empty());

  rig.start({"--allow", "127.0.0.3"});
  CHECK(listener.next("/preset/current"));
  rig.oscsend("/param/bark", {"f", "0.125"});
  CHECK(listener.hears("/param/bark", {0.125F}));
  CHECK(leaver.drain().empty());
  CHECK(guest.drain().empty());

  REQUIRE(rig.stop() == 0);
  rig.state().write("subscribers.toml", "[[subscriber]]\nhost = 'phone'");
  rig.start();
  CHECK(rig.logs("subscribers.toml:1:1: subscriber: 'phone' is not an IP address"));
}
