#include <lv2/atom/atom.h>
#include <lv2/state/state.h>

#include <atomic>
#include <filesystem>
#include <thread>

#include "lv2/host/circuits.hpp"
#include "lv2/host/raw_state.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/scratch.hpp"

using namespace reedbar::test;

namespace {

State state_with_pad(const Scratch& scratch, int minus_db) {
  Instance effect(circuit_uri);
  effect.send(set_circuit_file(scratch.write(std::to_string(minus_db) + ".ped", pad_netlist(minus_db))));
  return effect.save();
}

Property format(std::int32_t number) {
  return {LV2_ATOM__Int, {reinterpret_cast<const char*>(&number), sizeof number}};
}

}  // namespace

TEST_CASE("A session plays its circuit after it has moved and the file has gone") {
  const Scratch scratch;
  const std::string awkward = "# \"\"\" ''' \\n \\ µ Ω <tag> \"\n" + pad_netlist(20) + "# \"quoted\"";
  Instance first(circuit_uri);
  first.send(set_circuit_file(scratch.write("pedals/my pad.ped", awkward)));
  first["circuit_level"] = 6;
  write_state(first.save(scratch.path("session")), scratch.path("session"));
  std::filesystem::remove_all(scratch.path("pedals"));
  std::filesystem::rename(scratch.path("session"), scratch.path("moved"));

  Instance second(circuit_uri);
  second.restore(read_state(scratch.path("moved")));
  CHECK_THAT(gain_db(second), near_db(-14));
  const Announced announced = take_announced(second);
  CHECK(announced.title() == "Pad 20");
  CHECK_THAT(announced.path.value_or(""), says("my pad.ped"));
}

TEST_CASE("A session sounds as it was saved until its edited file is loaded again") {
  const Scratch scratch;
  const State state = state_with_pad(scratch, 20);
  const std::string path = scratch.write("20.ped", pad_netlist(6));
  Instance effect(circuit_uri);
  effect.restore(state);
  CHECK_THAT(gain_db(effect), near_db(-20));
  effect.send(set_circuit_file(path));
  CHECK_THAT(gain_db(effect), near_db(-6));
}

TEST_CASE("A state restored before activation plays from the first frame, with or without a worker") {
  const Scratch scratch;
  Instance effect(circuit_uri, {.with_worker = GENERATE(true, false), .start = false});
  effect.restore(state_with_pad(scratch, 40));
  effect.activate();
  effect.connect_all();
  CHECK(db(peak(effect.process(sine(1000, 0.1, 0.01, 48000)))) < -59.5);
  CHECK_THAT(gain_db(effect), near_db(-40));
}

TEST_CASE("Restoring uses the scheduler that comes with it, and can be saved again at once") {
  const Scratch scratch;
  const State state = state_with_pad(scratch, 20);
  Instance effect(circuit_uri);
  WorkQueue scheduler;
  effect.restore(state, &scheduler);
  CHECK(!scheduler.is_empty());
  CHECK(effect.worker.is_empty());
  CHECK(lilv_state_equals(effect.save().get(), state.get()));
  CHECK_THAT(gain_db(effect), near_db(0));
  scheduler.work_for(effect.lilv());
  CHECK_THAT(gain_db(effect), near_db(-20));
}

TEST_CASE("A restore outranks a load that was still waiting for the worker") {
  const Scratch scratch;
  Instance effect(circuit_uri);
  effect.run(64, {{0, set_circuit_file(scratch.write("late.ped", pad_netlist(6)))}});
  effect.restore(state_with_pad(scratch, 20));
  CHECK_THAT(gain_db(effect), near_db(-20));
}

TEST_CASE("Many restores work in a host with no worker to free what they replace") {
  const Scratch scratch;
  const State states[] = {state_with_pad(scratch, 6), state_with_pad(scratch, 20)};
  Instance effect(circuit_uri, {.with_worker = false});
  for (int i = 0; i < 60; ++i) {
    effect.restore(states[i % 2]);
    effect.play(i % 3 * 1500);
  }
  CHECK_THAT(gain_db(effect), near_db(-20));
}

TEST_CASE("Restoring is safe while run() and the worker are under way") {
  const Scratch scratch;
  const std::string path = scratch.write("file.ped", pad_netlist(40));
  const Properties states[] = {{{urid("urn:reedbar:state:netlist"), {LV2_ATOM__String, pad_netlist(6)}}},
                               {{urid("urn:reedbar:state:netlist"), {LV2_ATOM__String, pad_netlist(20)}}}};
  Instance effect(circuit_uri);
  std::atomic<bool> restoring = true;
  std::jthread other([&] {
    for (int i = 0; i < 60; ++i) restore_raw(effect, states[i % 2]);
    restoring = false;
  });
  const Audio tone = sine(1000, 0.1, 0.01, 48000);
  double loudest = 0;
  for (int block = 0; restoring || block < 20; ++block) {
    if (block % 16 == 0) effect.run(0, {{0, set_circuit_file(path)}});
    loudest = std::max(peak(effect.process(tone)), loudest);
  }
  other.join();
  CHECK(loudest < 0.15);
  restore_raw(effect, states[1]);
  CHECK_THAT(gain_db(effect), near_db(-20));
}

TEST_CASE("A factory preset keeps the user's file; a state without one clears it") {
  const Scratch scratch;
  Instance effect(circuit_uri);
  const State empty = effect.save();
  effect.restore(state_with_pad(scratch, 20));
  CHECK(restore_raw(effect, {}) == LV2_STATE_SUCCESS);
  CHECK_THAT(gain_db(effect), near_db(-20));
  effect.restore(empty);
  CHECK_THAT(gain_db(effect), near_db(0));
}

TEST_CASE("A state that holds only a path reads the file") {
  const Scratch scratch;
  Instance effect(circuit_uri);
  restore_raw(effect, {{urid(circuit_file_uri), {LV2_ATOM__Path, scratch.write("pad.ped", pad_netlist(20))}}});
  CHECK_THAT(gain_db(effect), near_db(-20));
}

TEST_CASE("A damaged or newer state is refused with the cause, and changes nothing") {
  const Scratch scratch;
  Instance effect(circuit_uri);
  effect.restore(state_with_pad(scratch, 20));
  const LV2_URID format_key = urid("urn:reedbar:state:format"), netlist_key = urid("urn:reedbar:state:netlist");
  const std::pair<Properties, std::string> failures[] = {
      {{{format_key, format(2)}}, "format 2"},
      {{{format_key, {LV2_ATOM__Int, "x"}}}, "cut short"},
      {{{format_key, format(1)}, {netlist_key, format(1)}}, "wrong type"},
      {{{netlist_key, {LV2_ATOM__String, std::string(1 << 20, '#')}}}, "longer than"},
  };
  for (const auto& [properties, cause] : failures) {
    CHECK(restore_raw(effect, properties) != LV2_STATE_SUCCESS);
    CHECK_THAT(gain_db(effect), near_db(-20));
    CHECK_THAT(take_announced(effect).cause(), says(cause));
  }
}

TEST_CASE("A restored netlist that cannot play is reported, and kept for the next save") {
  const Scratch scratch;
  Instance effect(circuit_uri);
  restore_raw(effect, {{urid("urn:reedbar:state:netlist"), {LV2_ATOM__String, ".output out\nZAP1 from the future"}}});
  CHECK_THAT(gain_db(effect), near_db(0));
  CHECK_THAT(take_announced(effect).cause(), says("ZAP1"));
  write_state(effect.save(scratch.path()), scratch.path());
  Instance later(circuit_uri);
  later.restore(read_state(scratch.path()));
  CHECK(save_raw(later).at(urid("urn:reedbar:state:circuit")).bytes == ".output out\nZAP1 from the future");
}

TEST_CASE("A state of format 1 loads for ever") {
  const auto level_db = [](float slot) {
    Instance piano(piano_uri);
    piano.restore(read_state(source_path("tests/lv2/fixtures/format-1")));
    CHECK(piano["circuit"] == 1);
    piano["circuit"] = slot;
    const Audio heard = piano.play(24000, {midi(4800, {0x90, 69, 100})});
    CHECK(take_announced(piano).title() == "Pad 20");
    CHECK_THAT(frequency_near(between(heard, 48000, 0.2), 440, 48000), WithinRel(432, 0.002));
    return db(rms(heard));
  };
  CHECK_THAT(level_db(1) - level_db(0), near_db(-20));
}
