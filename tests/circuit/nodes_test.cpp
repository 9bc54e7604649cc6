#include "circuit/nodes.hpp"

#include <algorithm>
#include <array>
#include <random>
#include <string>
#include <vector>

#include "circuit/bench.hpp"
#include "circuit/classics.hpp"
#include "support/catch.hpp"
#include "support/heap.hpp"
#include "support/ngspice.hpp"

using namespace reedbar;
using namespace reedbar::test;

TEST_CASE("each node of a clipping booster follows ngspice's, at rest and played") {
  constexpr double fine_rate = 500000;
  const std::vector<std::string> names{"in", "vcc", "b", "c", "e", "top"};
  std::vector<std::string> probes;
  probes.reserve(names.size());
  for (const std::string& name : names) probes.push_back("v(" + name + ")");
  const SpiceTable spice = ngspice(R"(
.model T NPN(is=1e-14 bf=400 br=4)
Vin in 0 SIN(0 0.5 500)
V1 vcc 0 9
C1 in b 100n
R1 vcc b 430k
R2 b 0 43k
Q1 c b e T
R3 vcc c 10k
R4 e 0 390
C2 c top 100n
R5 top 0 100k)",
                                   "tran 2u 8m 0 1u", probes);

  const circuit::Circuit pedal = wired(booster);
  circuit::Simulator simulator(pedal, {.sample_rate = fine_rate, .oversampling = 1, .watchable = true});
  simulator.watch(true);
  Audio audio = sine(500, 0.5, 0.008, fine_rate);
  std::vector<Audio> volts(names.size(), audio);
  std::vector<circuit::Trace> traces;
  for (std::size_t i = 0; i < names.size(); ++i) {
    traces.push_back({circuit::node_named(pedal, names[i]), volts[i].data()});
    CHECK_THAT(simulator.node_volts(traces[i].node), WithinAbs(spice.columns[i][0], 0.001));
  }
  simulator.process(audio.data(), static_cast<int>(audio.size()), traces);
  for (std::size_t i = 0; i < names.size(); ++i) {
    INFO(names[i]);
    CHECK(static_cast<float>(simulator.node_volts(traces[i].node)) == volts[i].back());
    for (std::size_t frame = 0; frame < audio.size(); ++frame) {
      volts[i][frame] -= static_cast<float>(spice.columns[i].at(frame));
    }
    CHECK(peak(volts[i]) < 0.005);
  }
}

TEST_CASE("watching can start and stop at any frame, with no allocation and no trace in the sound") {
  const circuit::Circuit pedal = wired(tube_screamer + "\nDELAY d out echo 2m\nR20 echo plus2 47k");
  circuit::Simulator plain(pedal, {}), watched(pedal, {.watchable = true});
  Audio expected = sine(220, 0.3, 0.05, rate), audio = expected, clipped = expected;
  plain.process(expected.data(), static_cast<int>(expected.size()));
  const circuit::Node node = circuit::node_named(pedal, "clipped");
  std::minstd_rand random(3);
  CHECK(heap_calls_in([&] {
          for (int done = 0, frames = static_cast<int>(audio.size()), piece = 0; done < frames; done += piece) {
            piece = std::min(1 + static_cast<int>(random() % 90), frames - done);
            watched.watch(random() % 2 == 0);
            watched.process(&audio[done], piece, std::array{circuit::Trace{node, &clipped[done]}});
          }
        }) == 0);
  CHECK(difference_db(audio, expected) < -80);
  CHECK(peak(clipped) > 0.6);  // The input and a diode's drop.
}

TEST_CASE("a watched node follows a knob and an op-amp's rail, and is at rest again after a reset") {
  const circuit::Circuit pedal =
      wired(".model A OP gain=1e5\nV1 vcc 0 8\nPOT1 0 wiper vcc 10k 0.25\nOP1 out wiper out A rail=5\nR1 in 0 1k");
  circuit::Simulator simulator(pedal, {.watchable = true});
  const circuit::Node wiper = circuit::node_named(pedal, "Wiper"), out = circuit::node_named(pedal, "out");
  simulator.watch(true);
  CHECK_THAT(simulator.node_volts(wiper), WithinAbs(2, 0.01));
  simulator.set_knob(0, 0.75F);
  play(simulator, Audio(12000));
  CHECK_THAT(simulator.node_volts(wiper), WithinAbs(6, 0.02));
  CHECK_THAT(simulator.node_volts(out), WithinAbs(5, 0.01));
  simulator.set_knob(0, 0.5F);
  simulator.reset();
  CHECK_THAT(simulator.node_volts(out), WithinAbs(4, 0.01));
  CHECK(simulator.node_volts(circuit::ground) == 0);
  CHECK_THROWS_WITH(circuit::node_named(pedal, "wipper"), "the circuit has no node 'wipper'; did you mean 'wiper'?");
}
