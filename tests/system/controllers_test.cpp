#include "support/catch.hpp"
#include "support/paths.hpp"
#include "system/support/live_rig.hpp"

using namespace reedbar::test;

namespace {

void await_controller(LiveRig& live, const char* target) {
  live.osc.send("/learn", {target});
  live.settle(*live.piano);
}

std::int32_t preset_number(LiveRig& live) {
  live.settle(*live.piano);
  OscClient newcomer(live.rig.osc_port());
  newcomer.send("/subscribe");
  const auto number = std::get<std::int32_t>(newcomer.next("/preset/current").value().at(1));
  newcomer.send("/unsubscribe");
  return number;
}

float value_after(LiveRig& live, const std::string& id, const std::vector<reedbar::server::MidiBytes>& messages) {
  live.piano->send_together(messages);
  live.settle(*live.piano);
  return live.osc.value(id);
}

}  // namespace

TEST_CASE("With the shipped configuration CC7 is the master, which no change of preset opens") {
  LiveRig live(contents(source_path("systemd/config.toml")));
  const double open_db = live.blow_db();
  const float master_db = value_after(live, "master", {{0xb0, 7, 76}});
  CHECK_THAT(master_db, WithinAbs(-24.1, 0.1));
  live.osc.send("/preset/next");
  CHECK(value_after(live, "master", {{0xc0, 5}}) == master_db);
  live.piano->send({0xc0, 0});
  REQUIRE(preset_number(live) == 0);
  live.piano->control(120, 0);
  CHECK_THAT(live.blow_db() - open_db, WithinAbs(master_db, 1.5));
}

TEST_CASE("One press is one action, from a footswitch that sends only 127, a latching one, a momentary one and a pad") {
  LiveRig live;
  await_controller(live, "preset_next");
  for (int press = 0; press < 3; ++press) live.piano->control(80, 127);
  CHECK(preset_number(live) == 2);

  await_controller(live, "preset_next");
  for (const std::uint8_t value : {127, 0, 127}) {
    live.piano->control(81, value);
    live.piano->record(0.8);
  }
  CHECK(preset_number(live) == 4);

  live.osc.send("/param/drive_on", {0});
  using Press = std::vector<reedbar::server::MidiBytes>;
  for (const Press& press : {Press{{0xb0, 82, 127}, {0xb0, 82, 0}}, Press{{0x99, 36, 90}, {0x89, 36, 0}}}) {
    await_controller(live, "drive_on");
    for (const float on : {0, 1, 0}) CHECK(value_after(live, "drive_on", press) == on);
  }
  live.piano->send({0x99, 36, 90});
  live.settle(*live.piano);
  CHECK(live.osc.status().keys_down == 0);
}

TEST_CASE("A tick of either kind of endless encoder is a small step each way") {
  LiveRig live;
  for (const auto& [up, down] : {std::pair<std::uint8_t, std::uint8_t>{1, 127}, {65, 63}}) {
    live.osc.send("/param/level", {-1});
    await_controller(live, "level");
    CHECK(value_after(live, "level", {{0xb0, 20, up}}) == -1);
    CHECK_THAT(value_after(live, "level", {{0xb0, 20, down}}), WithinAbs(-1.41, 0.01));
    CHECK_THAT(value_after(live, "level", {{0xb0, 20, up}}), WithinAbs(-1, 0.01));
  }
}

TEST_CASE("NRPNs and 14-bit pairs are controllers of their own, and stay so after a restart") {
  LiveRig live;
  await_controller(live, "bark");
  live.piano->send_together({{0xb0, 99, 2}, {0xb0, 98, 44}, {0xb0, 6, 64}, {0xb0, 38, 0}});
  live.settle(*live.piano);
  await_controller(live, "hammer");
  live.piano->send_together({{0xb0, 16, 64}, {0xb0, 48, 0}});
  const Arguments mappings{"bark", "nrpn", 1, 300, "absolute", "hammer", "cc14", 1, 16, "absolute"};
  REQUIRE(live.osc.hears("/mapping/list", mappings));
  CHECK(value_after(live, "hammer", {{0xb0, 16, 70}, {0xb0, 48, 1}}) == (70 * 128 + 1) / 16383.F);
  CHECK(value_after(live, "bark", {{0xb0, 6, 64}, {0xb0, 6, 127}}) == 1);
  CHECK(value_after(live, "bark", {{0xb0, 98, 45}, {0xb0, 6, 0}}) == 1);

  REQUIRE(live.rig.stop() == 0);
  live.osc.drain();
  live.rig.start();
  CHECK(live.osc.next("/mapping/list") == mappings);
}

TEST_CASE("Program changes can be given a channel of their own, or turned off") {
  LiveRig live("[midi]\nprogram_channel = 16\n");
  live.piano->send_together({{0xb0, 0, 87}, {0xc0, 10}});
  CHECK(preset_number(live) == 0);
  live.piano->send({0xcf, 3});
  CHECK(preset_number(live) == 3);
  live.osc.send("/param/midi_programs", {0});
  live.settle(*live.piano);
  live.piano->send({0xcf, 4});
  CHECK(preset_number(live) == 3);
}

TEST_CASE("Neither a second keyboard's full volume nor a keyboard's panic button makes the rig louder") {
  LiveRig live(contents(source_path("systemd/config.toml")));
  live.piano->send_together({{0xb0, 7, 100}, {0xb0, 11, 50}});
  const double set_db = live.blow_db();
  std::optional<Probe> second;
  live.plug_in(second, "second").control(7, 127);
  live.settle(*second);
  live.piano->send_together({{0xb0, 120, 0}, {0xb0, 121, 0}, {0xb0, 123, 0}});
  CHECK_THAT(live.blow_db(), WithinAbs(set_db, 1.5));
}
