#include <random>
#include <set>

#include "server/test_stage.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

constexpr server::MidiSource piano_source = server::midi_source::first_device, second_source = piano_source + 1;

float pedal_lift(const TestStage& rig) { return std::get<float>(rig.last("/touch").at(4)); }

double blow_db(TestStage& rig) {
  rig.send("/panic");
  rig.play(0.03);
  return db(peak(rig.play(0.05, {{0x90, 60, 100}, {0x80, 60, 64}})));
}

}  // namespace

TEST_CASE("Whatever three devices do, a key or the pedal is down exactly while one of them holds it") {
  TestStage rig;
  std::minstd_rand random(4);
  std::array<std::set<int>, 3> keys;
  std::array<bool, 3> pedals{};
  for (int i = 0; i < 400; ++i) {
    const std::size_t who = random() % 3;
    const auto source = static_cast<server::MidiSource>(piano_source + who);
    const auto key = static_cast<std::uint8_t>(60 + random() % 3);
    const auto send = [&](const server::MidiBytes& message) { rig.play(0, {message}, source); };
    switch (random() % 9) {
      case 0:
      case 1:
      case 2: send({0x90, key, 1}), keys[who].insert(key); break;
      case 3:
      case 4: send({0x80, key, 0}), keys[who].erase(key); break;
      case 5: pedals[who] = !pedals[who], send({0xb0, 64, static_cast<std::uint8_t>(pedals[who] ? 127 : 0)}); break;
      case 6: send({0xb0, 123, 0}), keys[who].clear(); break;
      case 7: send({0xb0, 121, 0}), pedals[who] = false; break;
      default: rig.audio().release(source), rig.play(0), keys[who].clear(), pedals[who] = false;
    }
    std::set<int> held;
    for (const auto& each : keys) held.insert(each.begin(), each.end());
    REQUIRE(rig.keys_down() == std::ssize(held));
    REQUIRE(pedal_lift(rig) == (pedals[0] || pedals[1] || pedals[2] ? 1 : 0));
  }
}

TEST_CASE("A key that went down before its device was known comes up when that device lets go") {
  TestStage rig;
  rig.play(0, {{0x90, 60, 100}, {0xb0, 64, 127}}, server::midi_source::unknown_device);
  rig.play(0, {{0x80, 60, 0}, {0xb0, 64, 0}}, second_source);
  CHECK(rig.keys_down() == 0);
  CHECK(pedal_lift(rig) == 0);
}

TEST_CASE("One browser that leaves does not release another's keys") {
  TestStage rig;
  rig.audio();
  const auto other = rig.connect();
  REQUIRE(other->post(server::message_at("/note_on", {40, 100})));
  rig.send("/note_on", {60, 100});
  rig.play(0);
  REQUIRE(rig.keys_down() == 2);
  other->close();
  rig.play(0.01);
  CHECK(rig.keys_down() == 1);
  rig.send("/note_off", {60});
  rig.play(0);
  CHECK(rig.keys_down() == 0);
}

TEST_CASE("Active sensing that stops releases that device alone, after more than 300 ms and less than 400") {
  TestStage rig;
  rig.play(0, {{0x90, 40, 1}}, second_source);
  rig.play(0.29, {{0xfe}, {0x90, 60, 1}});
  rig.play(0.3, {{0xb0, 64, 127}});  // Any message will do to show that it is there.
  CHECK(rig.keys_down() == 2);
  rig.play(0.09);
  CHECK(rig.keys_down() == 1);
  CHECK(pedal_lift(rig) == 0);
  rig.play(0.4, {{0x90, 60, 1}});  // It is not expected again until it has come again.
  CHECK(rig.keys_down() == 2);
}

TEST_CASE("A device is obeyed only in its roles") {
  const bool notes = GENERATE(false, true), controllers = GENERATE(false, true), programs = GENERATE(false, true);
  TestStage rig;
  rig.send("/preset/load", {0});
  rig.send("/mapping/set", {"mute", "cc", 0, 80});
  rig.send("/mapping/set", {"mpe", "note", 0, 36});
  rig.play(0, {{0x90, 60, 100}, {0x90, 36, 100}, {0xb0, 64, 127}, {0xb0, 80, 127}, {0xc0, 2}}, piano_source,
           {notes, controllers, programs});
  CHECK(rig.keys_down() == (notes ? 1 : 0) + (notes && !controllers ? 1 : 0));
  CHECK(pedal_lift(rig) == (notes || controllers ? 1 : 0));
  CHECK(rig.value("mute") + rig.value("mpe") == (controllers ? 2 : 0));
  CHECK(rig.last("/preset/current").at(1) == server::Argument(programs ? 2 : 0));
}

TEST_CASE("A limit that is chosen beats a configured one, and is saved") {
  TestStage rig;
  rig.stage().configure_devices({{"*pads*", {false, true, false}}, {"*", {true, false, false}}});
  rig.send("/device/limit", {"pads:out", 1, 1, 0});
  const auto limits = rig.stage().device_limits();
  CHECK(limits.at(0).name + limits.at(1).name + limits.at(2).name == "**pads*pads:out");
  rig.send("/programs/channel", {16});
  const server::SavedState state = server::parse_state(server::format_state(rig.stage().remember()), "");
  CHECK(state.devices == std::vector<server::Device>{{"pads:out", {true, true, false}}});
  CHECK(state.program_channel == 16);
  CHECK_THAT(rig.send("/device/limit", {std::string(513, 'x'), 1, 1, 1}), says("1 to 512 bytes"));
}

TEST_CASE("The expression pedal's loudness outlasts panic, another device's reset, its own device and the engine") {
  TestStage rig;
  rig.send("/preset/load", {0});
  const double open_db = blow_db(rig);
  rig.play(0.1, {{0xb0, 11, 25}});
  const double set_db = blow_db(rig);
  CHECK_THAT(set_db - open_db, WithinAbs(-28.2, 1.5));
  rig.play(0, {{0xb0, 121, 0}}, second_source);
  CHECK_THAT(blow_db(rig), WithinAbs(set_db, 1.5));
  rig.audio().release(piano_source);
  rig.play(0);
  rig.play(0, {{0xb0, 121, 0}});  // It is back, and starts with a reset.
  CHECK_THAT(blow_db(rig), WithinAbs(set_db, 1.5));
  rig.restart_audio();
  CHECK_THAT(blow_db(rig), WithinAbs(set_db, 1.5));
}

TEST_CASE("An MPE zone is heard through its master channel, whose all-notes-off lifts the members' keys") {
  TestStage rig;
  rig.send("/param/{mpe,midi_channel}", {1});
  rig.play(0, {{0x92, 60, 100}, {0x95, 64, 100}});
  rig.play(0, {{0x90, 40, 100}}, second_source);
  CHECK(rig.keys_down() == 3);
  rig.play(0, {{0xb0, 123, 0}});
  CHECK(rig.keys_down() == 1);
}

TEST_CASE("An expression pedal that the piano can no longer hear does not leave it silent") {
  TestStage rig;
  rig.play(0.1, {{0xb3, 11, 0}});
  REQUIRE(blow_db(rig) < -80);
  SECTION("it is mapped by hand") { rig.send("/mapping/set", {"bark", "cc", 0, 11}); }
  SECTION("another channel is chosen") { rig.send("/param/midi_channel", {1}); }
  CHECK(blow_db(rig) > -25);
  rig.restart_audio();
  CHECK(blow_db(rig) > -25);
}

TEST_CASE("A key that one device ended by all-sound-off does not stick when another plays it") {
  const std::uint8_t status = GENERATE(0xb0, 0xb5);
  TestStage rig;
  rig.play(0, {{0x90, 60, 100}, {status, 120, 0}}, second_source);
  rig.play(0, {{0x90, 60, 100}, {0x80, 60, 0}});
  CHECK(rig.keys_down() == 0);
}

TEST_CASE("A pedal that was down as its channel joined an MPE zone comes up") {
  TestStage rig;
  rig.play(0, {{0xb2, 64, 127}});
  rig.send("/param/mpe", {1});
  rig.play(0, {{0xb2, 64, 0}});
  CHECK(pedal_lift(rig) == 0);
}

TEST_CASE("An MPE zone that a keyboard has announced outlasts the engine") {
  TestStage rig;
  rig.send("/param/midi_channel", {1});
  rig.play(0, {{0xb0, 101, 0}, {0xb0, 100, 6}, {0xb0, 6, 3}, {0xb0, 121, 0}});
  for (int restarts = 0; restarts < 2; ++restarts) {
    rig.restart_audio();
    rig.play(0, {{0xb0, 6, 15}, {0x93, 60, 100}, {0x94, 62, 100}});  // The reset left no parameter selected.
    CHECK(rig.keys_down() == 1);
  }
}
