#include <chrono>

#include "server/test_stage.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;
using namespace std::chrono_literals;

namespace {

constexpr float level_step_db = 52.F / 127;

server::MidiBytes cc(int number, int value) {
  return {0xb0, static_cast<std::uint8_t>(number), static_cast<std::uint8_t>(value)};
}

std::vector<server::MidiBytes> nrpn(int number, int high, int low) {
  return {cc(99, number >> 7), cc(98, number & 127), cc(6, high), cc(38, low)};
}

// The audio thread must have heard of it before the controller moves.
void start_learning(TestStage& rig, const char* target) {
  rig.pass(0ms);
  REQUIRE(rig.send("/learn", {target}).empty());
  rig.play(0);
}

}  // namespace

TEST_CASE("Each kind of footswitch is told apart, and then gives one action for each press") {
  struct Footswitch {
    const char* name;
    std::vector<std::vector<server::MidiBytes>> presses;  // In turn.
    const char* mode;
  };
  const Footswitch kinds[] = {{"momentary", {{cc(80, 127), cc(80, 0)}}, "toggle"},
                              {"only 127", {{cc(80, 127)}}, "toggle"},
                              {"latching", {{cc(80, 127)}, {cc(80, 0)}}, "latching"},
                              {"latching, left on", {{cc(80, 0)}, {cc(80, 127)}}, "latching"},
                              {"pad", {{{0x99, 36, 9}, {0x89, 36, 0}}, {{0x99, 36, 120}, {0x99, 36, 0}}}, "toggle"},
                              {"latching pad", {{{0x99, 36, 100}}, {{0x89, 36, 0}}}, "latching"},
                              {"program", {{{0xc0, 9}}}, "toggle"}};
  const std::string target = GENERATE("preset_next", "drive_on");
  TestStage rig;
  for (const auto& [name, presses, mode] : kinds) {
    INFO(name << " on " << target);
    rig.send("/preset/load", {0});
    start_learning(rig, target.c_str());
    for (int press = 0; press < 5; ++press) {
      for (const server::MidiBytes& message : presses[press % presses.size()]) {
        rig.play(0, {message});
        rig.pass(200ms);
      }
      rig.pass(1s);
      if (target == "drive_on") CHECK(rig.value(target) == press % 2);
      CHECK(rig.last("/preset/current").at(1) == server::Argument(target == "drive_on" ? 0 : press));
    }
    CHECK(rig.last("/mapping/list").at(4) == server::Argument(mode));
    CHECK(rig.keys_down() == 0);
  }
}

TEST_CASE("A momentary switch that was held long while it was learnt is known by its next press") {
  TestStage rig;
  start_learning(rig, "drive_on");
  for (const auto& [value, pause] : {std::pair{127, 2000ms}, {0, 2000ms}, {127, 150ms}, {0, 0ms}}) {
    rig.send("/cc", {80, value});
    rig.pass(pause);
  }
  CHECK(rig.last("/mapping/list") == Arguments{"drive_on", "cc", 1, 80, "toggle"});
}

TEST_CASE("An encoder is told from a knob, and no tick of it makes more than a small step") {
  struct Encoder {
    std::vector<int> first_ticks;
    int up, down;
    const char* mode;
  };
  const Encoder encoders[] = {{{1, 127}, 1, 127, "relative_0"},
                              {{127, 127}, 1, 127, "relative_0"},
                              {{1, 1, 1}, 1, 127, "relative_0"},
                              {{65, 63}, 65, 63, "relative_64"},
                              {{63, 63}, 65, 63, "relative_64"}};
  const std::string target = GENERATE("level", "master");
  TestStage rig;
  for (const auto& [first_ticks, up, down, mode] : encoders) {
    rig.send("/param/" + target, {-6});
    start_learning(rig, target.c_str());
    const auto step_db = [&](int value) {
      const float before = rig.value(target);
      rig.send("/cc", {20, value});
      return rig.value(target) - before;
    };
    for (const int value : first_ticks) CHECK(std::abs(step_db(value)) < 0.5F);
    CHECK_THAT(step_db(up), WithinAbs(0.44, 0.04));
    CHECK_THAT(step_db(down), WithinAbs(-0.44, 0.04));
    CHECK(rig.last("/mapping/list").at(4) == server::Argument(mode));
  }
}

TEST_CASE("A knob stays a knob wherever its turn starts, and however fast") {
  TestStage rig;
  for (const int stride : {1, 2, 9, -1, -2, -9}) {
    for (const int start : {1, 5, 55, 63, 65, 70, 120, 127}) {
      rig.send("/learn", {"bark"});
      for (int value = start, moves = 0; value >= 0 && value <= 127 && moves < 18; value += stride, ++moves) {
        rig.send("/cc", {20, value});
      }
      INFO(start << " by " << stride);
      CHECK(rig.last("/mapping/list").at(4) == server::Argument("absolute"));
    }
  }
}

TEST_CASE("A mode is set by hand, kept, and refused where it makes no sense") {
  TestStage rig;
  CHECK_THAT(rig.send("/mapping/mode", {"level", "toggle"}), says("no controller"));
  rig.send("/mapping/set", {"level", "cc", 0, 20});
  CHECK_THAT(rig.send("/mapping/mode", {"level", "toggle"}), says("level needs a knob"));
  rig.send("/param/level", {-24});
  REQUIRE(rig.send("/mapping/mode", {"level", "relative_64"}).empty());
  rig.send("/cc", {20, 127});
  CHECK_THAT(rig.value("level"), WithinAbs(-24 + 8 * level_step_db, 0.01));

  rig.send("/mapping/set", {"transpose", "cc", 0, 21, "relative_0"});
  rig.send("/cc", {21, 127});
  CHECK(rig.value("transpose") == -1);
  rig.send("/mapping/set", {"tube_voicing", "note", 10, 40});
  for (const float choice : {1, 2, 0}) {
    rig.play(0);
    rig.play(0, {{0x99, 40, 1}});
    CHECK(rig.value("tube_voicing") == choice);
  }
  rig.send("/mapping/set", {"bark", "nrpn", 2, 16382});
  rig.send("/mapping/set", {"age", "cc14", 2, 31});
  rig.send("/mapping/set", {"panic", "program", 2, 127});
  const server::SavedState state = rig.stage().remember();
  CHECK(state.mappings.size() == 6);
  CHECK(server::parse_state(server::format_state(state), "") == state);
}

TEST_CASE("An NRPN is a controller of its own, and an RPN's data is never learnt") {
  TestStage rig;
  start_learning(rig, "bark");
  rig.play(0, {cc(101, 0), cc(100, 0), cc(6, 12), cc(38, 0)});
  CHECK(rig.last("/learning") == Arguments{"bark"});
  rig.play(0, nrpn(300, 64, 0));
  CHECK(rig.last("/mapping/list") == Arguments{"bark", "nrpn", 1, 300, "absolute"});
  rig.play(0, nrpn(300, 100, 5));
  const float set = (100 * 128 + 5) / 16383.F;
  CHECK(rig.value("bark") == set);

  rig.play(0, nrpn(301, 3, 0), server::midi_source::first_device + 1);
  CHECK(rig.value("bark") == set);
  rig.play(0, {cc(96, 0)});  // The first device still has its own selected.
  CHECK_THAT(rig.value("bark"), WithinAbs(set + 1. / 127, 1e-6));
}

TEST_CASE("A 14-bit pair is learnt as one, but not a fader and the button 32 above it") {
  TestStage rig;
  start_learning(rig, "bark");
  rig.play(0, {cc(16, 64), cc(48, 0), cc(48, 1)});
  CHECK(rig.last("/mapping/list") == Arguments{"bark", "cc14", 1, 16, "absolute"});
  CHECK(rig.value("bark") == 8193.F / 16383);
  rig.play(0, {cc(16, 127), cc(48, 127)});
  CHECK(rig.value("bark") == 1);

  start_learning(rig, "bark");
  rig.play(0, {cc(2, 30)});
  rig.pass(1s);
  rig.play(0, {cc(34, 127)});
  CHECK(rig.last("/mapping/list") == Arguments{"bark", "cc", 1, 2, "absolute"});
}

TEST_CASE("Mappings of the first release keep their meaning") {
  TestStage rig;
  rig.stage().restore({.mappings = {{"drive_on", 1, 80}, {"bark", 1, 6}}});
  rig.send("/cc", {80, 127});
  CHECK(rig.value("drive_on") == 1);
  rig.send("/cc", {80, 0});
  CHECK(rig.value("drive_on") == 0);
  rig.play(0, {cc(99, 1), cc(98, 1), cc(6, 64), cc(6, 127)});
  CHECK(rig.value("bark") == 1);
}

TEST_CASE("Keys go on playing while a knob is awaited, and a mapping that is lost can be brought back") {
  TestStage rig;
  start_learning(rig, "bark");
  rig.play(0, {{0x90, 60, 100}, cc(20, 30)});
  CHECK(rig.keys_down() == 1);
  start_learning(rig, "age");
  rig.play(0, {cc(20, 30)});
  CHECK(rig.last("/undo/next").at(0) == server::Argument("the mapping of bark"));
  rig.send("/unlearn", {"age"});
  rig.send("/undo");
  CHECK(rig.last("/mappings") == Arguments{"age", 1, 20});
  rig.send("/undo");
  CHECK(rig.last("/mappings") == Arguments{"bark", 1, 20});
}

TEST_CASE("The master's fader always turns down, and turns up only from where the master is") {
  TestStage rig;
  rig.stage().configure_controllers({{"master", 0, 7}});
  rig.play(0, {cc(7, 0), cc(7, 64)});
  const float set_db = rig.value("master");
  CHECK_THAT(set_db, WithinAbs(-29.8, 0.1));
  rig.audio().release(server::midi_source::first_device);
  rig.play(0);
  rig.play(0, {cc(7, 127)});  // As a keyboard says when it is switched on.
  CHECK(rig.value("master") == set_db);
}
