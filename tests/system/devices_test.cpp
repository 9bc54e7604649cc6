#include <algorithm>
#include <csignal>
#include <functional>
#include <numeric>

#include "server/web/client.hpp"
#include "support/catch.hpp"
#include "system/support/live_rig.hpp"

using namespace reedbar::test;

TEST_CASE("Unplugging one device releases only its own keys and pedal") {
  LiveRig live;
  std::optional<Probe> second;
  live.plug_in(second, "second");
  live.piano->send_together({{0x90, 40, 100}, {0x90, 45, 100}});
  second->send_together({{0xb0, 64, 127}, {0x90, 45, 100}, {0x90, 50, 100}});
  REQUIRE(live.comes_to_keys_down(3));
  REQUIRE(live.rig.logs("keyboard connected: second:keys"));
  second.reset();
  CHECK(eventually([&] { return live.osc.status().reeds == 2; }));
  REQUIRE(live.rig.logs("keyboard gone, notes released: second:keys"));
  live.settle(*live.piano);
  CHECK(live.osc.status().keys_down == 2);

  // A cable that is pulled in a patchbay counts the same, and stays out.
  REQUIRE(live.jack.tool({"jack_disconnect", "piano:keys", "reedbar:midi_in"}).status == 0);
  CHECK(live.comes_to_keys_down(0));
  CHECK_FALSE(live.piano->plugged_in());
}

TEST_CASE("A port that is connected to midi_in by hand plays each note once, and is a device of its own") {
  LiveRig live("[jack]\nkeyboards = ['piano*']\n");
  live.piano->note_on(40);
  std::optional<Probe> sequencer(std::in_place, live.jack.name(), "sequencer");
  REQUIRE(live.jack.tool({"jack_connect", "sequencer:keys", "reedbar:midi_in"}).status == 0);
  for (std::uint8_t key = 60; key < 80; ++key) {
    sequencer->note_on(key);
    live.piano->send_together({{0x90, 41, 100}, {0x80, 41, 64}});
  }
  REQUIRE(live.comes_to_keys_down(21));
  live.settle(*live.piano);
  OscClient newcomer(live.rig.osc_port());
  newcomer.send("/subscribe");
  CHECK(newcomer.next("/touch").value().at(0) == reedbar::server::Argument(41));
  sequencer.reset();
  CHECK(live.comes_to_keys_down(1));
}

TEST_CASE("Neither panic, nor an idle device's going, nor JACK's restart opens the expression pedal") {
  LiveRig live;
  std::optional<Probe> idle;
  live.plug_in(idle, "idle");
  const double open_db = live.blow_db();
  live.piano->control(11, 25);
  const double set_db = live.blow_db();
  CHECK_THAT(set_db - open_db, WithinAbs(-28.2, 1.5));
  live.osc.send("/panic");
  CHECK_THAT(live.blow_db(), WithinAbs(set_db, 1.5));
  idle.reset();
  REQUIRE(live.rig.logs("keyboard gone"));
  CHECK_THAT(live.blow_db(), WithinAbs(set_db, 1.5));
  live.piano.reset();
  live.jack.stop(SIGTERM);
  live.jack.start();
  live.plug_in(live.piano, "piano");
  CHECK_THAT(live.blow_db(), WithinAbs(set_db, 1.5));
}

TEST_CASE("A browser that disconnects releases what it holds, and leaves the pianist's pedal and expression") {
  LiveRig live;
  live.piano->control(11, 25);
  const double set_db = live.blow_db();
  {
    WebClient browser(static_cast<std::uint16_t>(live.rig.http_port()));
    browser.upgrade();
    REQUIRE(browser.reads("/reedbar/web/welcome"));
    browser.write_frame(R"(["/reedbar/cc", 64, 127])");
    browser.write_frame(R"(["/reedbar/note_on", 60, 100])");
    REQUIRE(live.comes_to_keys_down(1));
    live.piano->send_together({{0xb0, 64, 100}, {0x90, 36, 100}, {0x80, 36, 64}});
  }
  REQUIRE(live.comes_to_keys_down(0));
  live.settle(*live.piano);
  OscClient newcomer(live.rig.osc_port());
  newcomer.send("/subscribe");
  CHECK(newcomer.next("/touch").value().at(3) == reedbar::server::Argument(100));
  live.piano->send_together({{0xb0, 64, 0}, {0xb0, 120, 0}});
  CHECK_THAT(live.blow_db(), WithinAbs(set_db, 1.5));
}

TEST_CASE("When active sensing stops, that port's keys and pedal are released after a third of a second") {
  LiveRig live;
  std::optional<Probe> din;
  live.plug_in(din, "din").sense(true);
  live.piano->note_on(33);
  din->send_together({{0xb0, 64, 127}, {0x90, 40, 100}});
  din->record(0.5);
  REQUIRE(live.osc.status().keys_down == 2);
  din->take_audio();
  din->sense(false);
  REQUIRE(live.comes_to_keys_down(1));
  CHECK(din->take_audio().size() / din->sample_rate() > 0.3);
  CHECK(live.rig.logs("active sensing has stopped"));
  CHECK(eventually([&] { return live.osc.status().reeds == 1; }, 5));
  CHECK(live.osc.status().keys_down == 1);
}

TEST_CASE("A device is limited from its first message, by the configuration or by a command that is remembered") {
  LiveRig live("[devices]\n'PADS*' = ['controllers']\n[controllers]\nmute = 80\n");
  std::optional<Probe> pads;
  live.plug_in(pads, "pads").send_together({{0x90, 60, 100}, {0xc0, 3}, {0xb0, 80, 127}});
  REQUIRE(live.osc.hears("/param/mute", {1.F}));
  CHECK(live.osc.status().keys_down == 0);
  CHECK(live.osc.value("trem_depth") == 0);

  live.osc.send("/device/limit", {"piano:keys", 1, 0, 0});
  REQUIRE(live.osc.hears("/devices", {"piano:keys", 1, 0, 0, "pads:keys", 0, 1, 0}));
  pads.reset();
  REQUIRE(live.rig.stop() == 0);
  live.rig.start();
  live.piano->wait_until_plugged_in();
  live.piano->send_together({{0xb0, 80, 0}, {0x90, 60, 100}});
  REQUIRE(live.comes_to_keys_down(1));
  live.settle(*live.piano);
  CHECK(live.osc.value("mute") == 1);
}

TEST_CASE("Keys outside key_low and key_high are left to another instrument") {
  LiveRig live("[parameters]\nkey_low = 48\nkey_high = 72\n");
  live.piano->send_together({{0x90, 47, 100}, {0x90, 73, 100}, {0x90, 48, 100}, {0x90, 72, 100}});
  CHECK(live.comes_to_keys_down(2));
}

TEST_CASE("A tuning dump of 408 bytes reaches the engine whole") {
  LiveRig live;
  std::vector<std::uint8_t> dump{0xf0, 0x7e, 0x7f, 8, 1, 0};
  dump.resize(dump.size() + 16, ' ');
  // Every key plays a fifth higher.
  for (int key = 0; key < 128; ++key) {
    dump.insert(dump.end(), {static_cast<std::uint8_t>(std::min(key + 7, 127)), 0, 0});
  }
  dump.push_back(static_cast<std::uint8_t>(std::accumulate(dump.begin() + 1, dump.end(), 0, std::bit_xor())));
  dump.push_back(0xf7);
  REQUIRE(dump.size() == 408);
  live.piano->send_system_exclusive(dump);
  live.piano->note_on(62);
  REQUIRE(live.piano->sounds());
  const Audio audio = live.piano->record(0.3);
  CHECK_THAT(frequency_near(audio, 440, live.piano->sample_rate()), WithinRel(440, 0.002));
  CHECK(amplitude_at(audio, 440, live.piano->sample_rate()) > 0.1 * peak(audio));
}
