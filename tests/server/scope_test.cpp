#include "effects/slot/scope.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "server/test_stage.hpp"
#include "support/catch.hpp"
#include "support/heap.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

// `tap` rests at 9 V times the knob, and `mix` is half way between the input and 3 V.
const std::string dividers = R"(.input in
.output out
V1 vcc 0 9
POT1 0 tap vcc 10k 0.25 taper=lin
V2 bias 0 3
R1 in mix 10k
R2 mix bias 10k
C1 mix out 1n
R3 out 0 1G
)";

void load_dividers(TestStage& rig, const std::string& slot = "/circuit") {
  rig.audio();
  rig.folder().write("circuits/dividers.ped", dividers);
  rig.send(slot + "/load", {"dividers"});
  REQUIRE(rig.comes(slot + "/current", Arguments{"dividers", 1}));
}

struct Screen {
  std::string cause;
  std::vector<effects::Sweep::Column> columns;
};

/// Plays until the answer to a question that has been asked comes.
Screen next_screen(TestStage& rig, std::size_t heard_before, const std::string& slot = "/circuit") {
  const auto is_answer = [&](const server::Message& each) { return each.address == "/reedbar" + slot + "/scope"; };
  for (int turn = 0; std::none_of(rig.heard().begin() + heard_before, rig.heard().end(), is_answer); ++turn) {
    REQUIRE(turn < 300);
    rig.pass(std::chrono::milliseconds(1));
    rig.play(0.01);
  }
  const Arguments reply = rig.last(slot + "/scope");
  Screen screen{std::get<std::string>(reply.at(2)), {}};
  const auto at = [&](std::size_t i) { return std::get<float>(reply.at(i)); };
  for (std::size_t i = 3; i < reply.size(); i += 4) {
    screen.columns.push_back({{at(i), at(i + 1)}, {at(i + 2), at(i + 3)}});
  }
  return screen;
}

Screen screen_of(TestStage& rig, const std::string& node, float seconds, const std::string& slot = "/circuit") {
  const std::size_t before = rig.heard().size();
  REQUIRE(rig.send(slot + "/scope", {node, seconds}).empty());
  return next_screen(rig, before, slot);
}

}  // namespace

TEST_CASE("Each node's voltage at rest is the circuit's, at the slot's knobs") {
  TestStage rig;
  rig.send("/circuit_b/nodes");
  CHECK(rig.comes("/circuit_b/nodes", Arguments{}));
  load_dividers(rig, "/circuit_b");
  rig.send("/param/circuit_b_1", {0.75F});
  rig.send("/circuit_b/nodes");
  REQUIRE(rig.comes("/circuit_b/nodes", [](const Arguments& all) { return !all.empty(); }));
  const Arguments reply = rig.last("/circuit_b/nodes");
  CHECK(reply[0] == server::Argument("out"));
  const std::map<std::string, double> expected{{"in", 0},     {"out", 0},  {"vcc", 9},
                                               {"tap", 6.75}, {"bias", 3}, {"mix", 1.5}};
  REQUIRE(reply.size() == 1 + 2 * expected.size());
  for (std::size_t i = 1; i < reply.size(); i += 2) {
    CHECK_THAT(std::get<float>(reply[i + 1]), WithinAbs(expected.at(std::get<std::string>(reply[i])), 0.01));
  }
}

TEST_CASE("The scope shows a node as the piano plays through it, and at rest when the chain has gone idle") {
  TestStage rig;
  load_dividers(rig, "/circuit_c");
  rig.play(0.5);
  const Screen resting = screen_of(rig, "tap", 0.4F, "/circuit_c");  // For longer than the chain stays awake.
  REQUIRE(resting.columns.size() == 240);
  for (const auto& column : resting.columns) CHECK_THAT(column.node.high, WithinAbs(2.25, 0.01));

  rig.play(0.02, {{0x90, 57, 110}});
  const Screen played = screen_of(rig, "MIX", 0.02F, "/circuit_c");
  REQUIRE(played.columns.size() == 240);
  float loudest = 0;
  for (const auto& [node, input] : played.columns) {
    CHECK_THAT(node.low, WithinAbs(1.5 + input.low / 2, 1e-4));
    CHECK_THAT(node.high, WithinAbs(1.5 + input.high / 2, 1e-4));
    loudest = std::max(loudest, input.high);
  }
  CHECK(loudest > 0.05);
}

TEST_CASE("Watching a built-in pedal leaves its sound alone, and touches no heap") {
  std::array<TestStage, 2> rigs;
  std::array<Audio, 2> heard;
  long calls = 0;
  for (std::size_t i = 0; i < rigs.size(); ++i) {
    rigs[i].send("/param/circuit", {"Phaser"});
    rigs[i].play(0.01, {{0x90, 57, 110}});
    for (int period = 0; period < 100; ++period) {
      if (i == 1 && period % 30 == 0) rigs[i].send("/circuit/scope", {"out", 0.005F});
      std::array<float, TestStage::period_frames> left{}, right{};
      calls += heap_calls_in([&] {
        rigs[i].audio().begin(left, right);
        rigs[i].audio().finish();
      });
      rigs[i].pass({});
      heard[i].insert(heard[i].end(), left.begin(), left.end());
    }
  }
  const Arguments sweep = rigs[1].last("/circuit/scope");
  REQUIRE(sweep.size() == 3 + 4 * 240);
  float highest_volts = 0;
  for (std::size_t i = 4; i < sweep.size(); i += 4) highest_volts = std::max(highest_volts, std::get<float>(sweep[i]));
  CHECK(highest_volts > 0.01);
  CHECK(calls == 0);
  CHECK(difference_db(heard[1], heard[0]) < -100);
}

TEST_CASE("A scope that has nothing to show says why, and the engine goes back to sleep") {
  TestStage rig;
  CHECK(screen_of(rig, "out", 0.02F).cause == "the slot is off");
  rig.send("/param/circuit", {1});
  CHECK(screen_of(rig, "out", 0.02F).cause == "the slot is empty");
  load_dividers(rig);
  CHECK(screen_of(rig, "mixx", 0.02F).cause == "the circuit has no node 'mixx'; did you mean 'mix'?");
  CHECK_THAT(screen_of(rig, "", 0.02F).cause, says("no node"));
  CHECK_THAT(rig.send("/circuit/scope", {"mix", 3}), says("0.001 to 2"));

  const std::size_t before = rig.heard().size();
  rig.send("/circuit/scope", {"mix", 2});
  rig.play(0.1);
  rig.send("/param/circuit", {"Fuzz"});
  CHECK_THAT(next_screen(rig, before).cause, says("no node 'mix'"));
  rig.send("/param/circuit", {0});
  rig.play(0.5);
  CHECK(rig.audio().engine_at(0).status().silent);

  rig.send("/param/circuit", {1});
  for (int i = 0; i < 8; ++i) CHECK(rig.send("/circuit/scope", {"mix"}).empty());
  CHECK_THAT(rig.send("/circuit/scope", {"mix"}), says("busy"));
  rig.pass(std::chrono::seconds(3));
  CHECK(rig.last("/circuit/scope") == Arguments{"mix", 0.02F, "no sound is running"});
}

TEST_CASE("A steady tone stands still on the scope, at the input or at a node alone") {
  const Audio tone = sine(110, 1, 0.2, rate), silence(tone.size());
  for (const Audio* input : {&tone, &silence}) {
    for (const int start : {0, 77, 201, 390}) {
      effects::Scope scope(rate);
      scope.start({.frames = 100});
      scope.add(input->data() + start, tone.data() + start, 4000);
      const effects::Sweep* sweep = scope.take();
      REQUIRE(sweep != nullptr);
      REQUIRE(sweep->column_count == 100);
      CHECK_THAT(sweep->columns[0].node.low, WithinAbs(0.715, 0.01));
      CHECK(sweep->columns[1].node.low > sweep->columns[0].node.high);
      CHECK(scope.take() == nullptr);
    }
  }
}
