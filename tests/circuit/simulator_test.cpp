#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include "circuit/bench.hpp"
#include "circuit/classics.hpp"
#include "support/catch.hpp"
#include "support/heap.hpp"
#include "text/input_error.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

const std::string passive_tone = "R1 in x 1k\nPOT1 x out 0 10k 0.5\nC1 out 0 1u";

const std::string everything = tube_screamer + R"(
LFO L 3 triangle
DELAY d out echo 5m..20m feedback=0.3 name=Time
R20 echo b 22k L
Q1 c b 0 2N3904
V1 v 0 DC 9
R21 v c 10k
R22 c b 470k
REVERB r c room
R23 room minus2 100k)";

/// Plays with every knob jumping every 1000 frames, in pieces whose lengths `next_length` gives.
template <class Length>
void play_turning(circuit::Simulator& simulator, Audio& audio, Length next_length) {
  std::minstd_rand knobs(7);
  for (int done = 0, frames = static_cast<int>(audio.size()); done < frames;) {
    for (int knob = 0; knob < 4 && done % 1000 == 0; ++knob) {
      simulator.set_knob(knob, static_cast<float>(knobs() % 5) / 4);
    }
    const int length = std::min({next_length(), frames - done, 1000 - done % 1000});
    simulator.process(&audio[done], length);
    done += length;
  }
}

/// Parts of every kind between random nodes, which is mostly nonsense. Node 1 is the input and node 2 the supply.
circuit::Circuit random_circuit(unsigned seed) {
  std::mt19937 random(seed);
  const int nodes = 4 + static_cast<int>(random() % 7);
  const auto node = [&] { return static_cast<int>(random() % nodes); };
  const auto inner = [&] { return 3 + static_cast<int>(random() % (nodes - 3)); };
  const auto decades = [&](double lowest, int count) { return lowest * std::pow(10, count * (random() / 0x1p32)); };
  circuit::Circuit made{.nodes = std::vector<std::string>(nodes), .output = nodes - 1, .input_source = 0};
  made.knobs.resize(4);
  made.voltage_sources = {{{}, 1, 0, 0}, {{}, 2, 0, 9}};
  for (int i = 3; i < nodes; ++i) made.resistors.push_back({{}, i, static_cast<int>(random() % i), decades(100, 4)});
  for (int i = 0; i < nodes; ++i) {
    switch (random() % 10) {
      case 0: made.inductors.push_back({{}, inner(), node(), decades(1e-3, 3)}); break;
      case 1: made.diodes.push_back({{}, node(), inner()}); break;
      case 2:
        made.bipolars.push_back({{}, node(), inner(), node(), {.pnp = i % 2 == 0, .early_volts = i % 3 * 50.0}});
        break;
      case 3: made.jfets.push_back({{}, node(), inner(), node()}); break;
      case 4: made.triodes.push_back({{}, node(), node(), inner()}); break;
      case 5: made.op_amps.push_back({{}, inner(), node(), node(), {.output_ohms = 75}}); break;
      case 6: made.pots.push_back({{}, node(), inner(), node(), decades(1e3, 3), i % 4}); break;
      case 7: made.switches.push_back({{}, node(), inner(), i % 4}); break;
      default: made.capacitors.push_back({{}, node(), inner(), decades(1e-11, 6)});
    }
  }
  return made;
}

}  // namespace

TEST_CASE("any split of the blocks gives the same bits, and so does playing again after a reset") {
  const std::string parts = GENERATE(everything, big_muff, passive_tone);
  const int oversampling = GENERATE(1, 4);
  circuit::Simulator simulator = simulator_for(parts, oversampling);
  Audio whole = noise(2, 0.1, bench_rate), pieces = whole;
  const auto from_rest = [&](Audio& audio, auto next_length) {
    for (int knob = 0; knob < 4; ++knob) simulator.set_knob(knob, 0.5F);
    simulator.reset();
    play_turning(simulator, audio, next_length);
  };
  std::minstd_rand lengths(1);
  from_rest(whole, [] { return 1000; });
  from_rest(pieces, [&] { return 1 + static_cast<int>(lengths() % 70); });
  CHECK(rms(whole) > 0.01);
  CHECK(pieces == whole);
}

TEST_CASE("playing, turning knobs and resetting never touch the heap") {
  circuit::Simulator simulator = simulator_for(everything, 2);
  Audio audio = noise(3, 0.1, bench_rate);
  CHECK(heap_calls_in([&] {
          play_turning(simulator, audio, [] { return 64; });
          simulator.reset();
        }) == 0);
}

TEST_CASE("a circuit starts at rest, and returns there") {
  circuit::Simulator simulator = simulator_for(GENERATE(booster, fuzz_face, big_muff, tube_screamer), GENERATE(1, 2));
  CHECK(db(peak(play(simulator, Audio(4800)))) < -120);
  play(simulator, noise(0.5, 0.05, bench_rate));
  const Audio tail = play(simulator, Audio(96000));
  CHECK(db(roughness(between(tail, bench_rate, 1.9))) < -100);
}

TEST_CASE("oversampling is the caller's, else the netlist's, else by the rate, and none for a linear circuit") {
  CHECK(simulator_for(booster + "\n.oversample 2", 8).oversampling() == 8);
  CHECK(simulator_for(booster + "\n.oversample 2", 0).oversampling() == 2);
  CHECK(simulator_for(booster, 0, 44100).oversampling() == 4);
  CHECK(simulator_for(booster, 0, 96000).oversampling() == 2);
  CHECK(simulator_for(booster, 0, 192000).oversampling() == 1);
  CHECK(simulator_for("R1 in out 1k\nC1 out 0 1n", 8).latency_frames() == 0);
  CHECK_THROWS_WITH(simulator_for(booster, 3), says("1, 2, 4 or 8"));
}

TEST_CASE("oversampling takes a clipper's aliases down") {
  const auto aliases_db = [](int oversampling) {
    circuit::Simulator simulator = simulator_for(tube_screamer, oversampling);
    return alias_db(between(play(simulator, sine(1245, 0.3, 0.5, bench_rate)), bench_rate, 0.3), 1245, bench_rate);
  };
  CHECK(aliases_db(1) > -70);
  CHECK(aliases_db(8) < -90);
}

TEST_CASE("input and knob values that are no numbers do no harm") {
  circuit::Simulator simulator = simulator_for(booster, 4), undisturbed = simulator_for(booster, 4);
  Audio in = sine(440, 0.1, 0.05, bench_rate);
  in[100] = in[200] = in[300] = 0;
  const Audio wanted = play(undisturbed, in);
  in[100] = std::numeric_limits<float>::quiet_NaN();
  in[200] = std::numeric_limits<float>::infinity();
  in[300] = -3e38F;
  simulator.set_knob(0, in[100]);
  simulator.set_knob(-1, 0);
  simulator.set_knob(99, 0);
  CHECK(play(simulator, in) == wanted);
}

TEST_CASE("a circuit that runs away resets itself, and is counted") {
  circuit::Circuit circuit = wired("DELAY d in out 1m mix=1\nR1 out 0 10k");
  circuit.delays[0].feedback = 3;
  circuit::Simulator simulator(circuit, {});
  CHECK(peak(play(simulator, sine(1000, 1, 0.1, bench_rate))) <= 1e4);
  CHECK(simulator.faults() > 0);
  play(simulator, Audio(4800));
  CHECK(peak(play(simulator, Audio(4800))) == 0);
}

TEST_CASE("random circuits of every part are refused or play within bounds, and nearly all without a fault") {
  constexpr int count = 400;
  int clean = 0;
  for (unsigned seed = 0; seed < count; ++seed) {
    INFO("seed " << seed);
    try {
      circuit::Simulator simulator(random_circuit(seed), {.oversampling = 1});
      Audio audio = sine(440, 3, 0.05, bench_rate);
      play_turning(simulator, audio, [] { return 64; });
      CHECK(peak(audio) <= 1e4);
      clean += simulator.faults() == 0;
    } catch (const text::InputError& error) {
      CHECK_THAT(error.what(), says("no operating point") || says("no single solution"));
    }
  }
  CHECK(clean > 0.97 * count);
}

TEST_CASE("a circuit with no solution is refused, by its file") {
  circuit::Circuit circuit = wired("V1 out 0 DC 9\nR1 in out 1k");
  circuit.voltage_sources.push_back({{"V2"}, circuit.output, circuit::ground, 5});
  CHECK_THROWS_AS(circuit::Simulator(circuit, {}), text::InputError);
  CHECK_THROWS_WITH(circuit::Simulator(circuit, {}), says("bench.ped") && says("no single solution"));
  CHECK_THROWS_WITH(simulator_for("I1 0 out 1m\nC1 in out 1u\nD1 0 out 1N4148"), says("no operating point"));
}

TEST_CASE("a simulator that has let its equations go plays the same, and refuses to give a response") {
  const circuit::Circuit pedal = wired(tube_screamer);
  circuit::Simulator whole(pedal, {}), lean(pedal, {.keeps_equations = false});
  const Audio in = sine(220, 0.3, 0.01, bench_rate);
  CHECK(play(lean, in) == play(whole, in));
  CHECK_THROWS_WITH(lean.response({}), "this simulator was made without its equations");
}
