#include <algorithm>
#include <map>
#include <random>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "circuit/devices/laws.hpp"
#include "circuit/solver_bench.hpp"
#include "circuit/sparse/seating.hpp"
#include "support/heap.hpp"

using namespace reedbar;
using namespace reedbar::test;
using circuit::Solver;

namespace {

/// A slow op-amp at a gain of 2000, spelt out as decks have it, into diodes.
const char* const spelt_out_distortion =
    "B1 0 x I=3e-4*tanh(20*v(in,m))\nC1 x 0 1n\nR1 x 0 50meg\nB2 x 0 I=10*(uramp(v(x)-3.5)-uramp(-3.5-v(x)))\n"
    "E1 d 0 x 0 1\nR2 d o 100\nR3 o m 99k\nC3 o m 100p\nR4 m n 47\nC4 n 0 2.2u\nC5 o c 4.7u\nR5 c out 1k\n"
    "D1 out 0 D\nD2 0 out D\n.model D D(is=2.52n n=1.752 rs=0.568 cjo=4p)";

const char* const op_amp_and_transistor =
    ".models full\n.model A OP gain=1e5 rout=0\nV1 vcc 0 9\nC1 in a 470n\nR1 a m 4k7\nOP1 o 0 m A rail=4\n"
    "POT1 m m o 100k name=Gain\nC2 o c 100n\nR2 c b 47k\nR3 vcc b 430k\nR4 b 0 100k\nR5 vcc out 10k\nR6 e 0 2k\n"
    "Q1 out b e 2N3904";

}  // namespace

TEST_CASE("the matrices do not drift while a stiff clamp opens and closes") {
  const circuit::Circuit circuit = deck_of(spelt_out_distortion);
  Audio chord(12000);
  for (const double hz : {220, 280, 330, 440}) chord = mixed(chord, sine(hz, 0.0625, 0.25, bench_rate));
  circuit::Simulator dense = solved_by(Solver::dense, circuit), condensed = solved_by(Solver::condensed, circuit);
  CHECK(difference_db(play(condensed, chord), play(dense, chord)) < -100);
  CHECK(condensed.condensed_steps() > 4 * chord.size() * 99 / 100);
}

TEST_CASE("the matrices give way at a rail and for a knob, with the same bits for any block size and no allocation") {
  const auto played = [](Solver solver, int block_frames) {
    circuit::Simulator simulator = solved_by(solver, wired(op_amp_and_transistor));
    Audio whole;
    for (const float position : {0.5F, 0.9F, 0.1F}) {
      Audio audio = loud_pair(0.6, 0.05);
      CHECK(heap_calls_in([&] {
              simulator.set_knob(0, position);
              for (int done = 0; done < std::ssize(audio); done += block_frames) {
                simulator.process(&audio[done], std::min(block_frames, static_cast<int>(audio.size()) - done));
              }
            }) == 0);
      whole.insert(whole.end(), audio.begin(), audio.end());
    }
    // A third of the time goes on the knob's glides, and some more on a rail.
    const double share = static_cast<double>(simulator.condensed_steps()) / static_cast<double>(4 * whole.size());
    CHECK((solver == Solver::condensed ? share > 0.2 && share < 0.7 : share == 0));
    return whole;
  };
  const Audio whole = played(Solver::condensed, 4096);
  CHECK(difference_db(whole, played(Solver::sparse, 4096)) < -100);
  CHECK(played(Solver::condensed, 1) == whole);
  CHECK(played(Solver::condensed, 37) == whole);
}

TEST_CASE("a junction's charge stays in its port, and passes whole from one solver to another") {
  const circuit::Circuit circuit = deck_of(
      "V1 vee 0 -9\nR0 in a 10k\nC1 a b 2.2u\nQ1 c b 0 G\nR1 vee c 33k\nQ2 out c e G\nR2 vee out 8.2k\n"
      "R3 e b 100k\nR4 e 0 1k\nC2 e 0 20u\n"
      ".model G PNP(is=2u bf=90 br=10 vaf=60 rb=100 re=1 ikf=50m cje=800p cjc=600p tf=1u tr=5u)");
  CHECK(circuit::Network(circuit).reactances.size() == 10);
  CHECK(compiled_sparsely(circuit).given.states.count == 2);

  // Watching changes over to a second solver, by way of the dense one's states.
  circuit::Simulator dense = solved_by(Solver::dense, circuit), handed = solved_by(Solver::condensed, circuit);
  const Audio in = loud_pair(0.3);
  Audio out;
  for (int first = 0; first < std::ssize(in); first += 8) {
    handed.watch(first % 16 == 0);
    const Audio piece = play(handed, Audio(in.begin() + first, in.begin() + first + 8));
    out.insert(out.end(), piece.begin(), piece.end());
  }
  CHECK(difference_db(out, play(dense, in)) < -90);
}

TEST_CASE("a tiny capacitor may share a port with a huge one") {
  check_solvers_agree(deck_of("R1 in out 1\nC1 out 0 1f\nC2 out 0 1000u\nD1 out 0 D\n.model D D(is=1n)"), loud_pair(1));
}

TEST_CASE("devices of unlike kinds share their blocks, and play as they do in the dense solver") {
  const circuit::Circuit circuit = deck_of(
      "V1 vcc 0 9\nC1 in g 100n\nR1 g 0 1meg\nJ1 vcc g s J\nR2 s 0 10k\nC2 s b 100n\nR3 vcc b 430k\nR4 b 0 100k\n"
      "R5 vcc c 10k\nR6 e 0 2k\nQ1 c b e T\nC3 c d 100n\nD1 d 0 D\nB1 d 0 I=1m*tanh(v(d))\nR7 d 0 10k\n"
      "B2 0 out I=1m*v(d)*v(s)\nB3 out 0 I=uramp(v(out)-0.5)\nR8 out 0 1k\nC4 out 0 10n\n"
      ".model J NJF(vto=-2 beta=1m cgs=4p)\n.model T NPN(bf=200 vaf=70 ikf=10m)\n.model D D(is=1n)");
  CHECK(compiled_sparsely(circuit).batches.blocks.size() == 3);  // For nine ports, of six kinds.
  check_solvers_agree(circuit, loud_pair(1));
}

TEST_CASE("seeded mixes of devices get a lane each, pairs an even block, and no kind a batch more than it needs") {
  using Law = circuit::Port::Law;
  std::mt19937 random(GENERATE(range(1U, 40U)));
  const int lanes = GENERATE(2, 4);
  std::vector<circuit::Port> ports;
  std::map<Law, int> counts, batches;
  for (auto left = random() % 30; left > 0; --left) {
    circuit::Port port;
    port.law = std::vector{Law::junction, Law::real_diode, Law::bipolar, Law::jfet, Law::triode}[random() % 5];
    ports.insert(ports.end(), circuit::ports_of_device(port), port);
    ++counts[port.law];
  }
  std::set<std::pair<int, int>> taken;
  for (const circuit::Seating& batch : circuit::seat_devices(ports, lanes)) {
    const circuit::Port& kind = ports[batch.devices[0]];
    ++batches[kind.law];
    CHECK(batch.lane + std::ssize(batch.devices) <= lanes);
    CHECK((!kind.paired() || batch.block % 2 == 0));
    for (int i = 0; i < std::ssize(batch.devices); ++i) {
      for (int port = 0; port < circuit::ports_of_device(kind); ++port) {
        taken.emplace(batch.block + port, batch.lane + i);
      }
    }
  }
  CHECK(taken.size() == ports.size());
  for (const auto& [law, count] : counts) CHECK(batches[law] == (count + lanes - 1) / lanes);
}

TEST_CASE("a Schmitt trigger of transistors flips under noise as it does in the dense solver") {
  const circuit::Circuit circuit = deck_of(
      "V1 vcc 0 9\nV2 a in 2.2\nR0 a b 1k\nQ1 c b e T\nR1 vcc c 4.7k\nR2 c d 10k\nR3 d 0 10k\nQ2 out d e T\n"
      "R4 vcc out 2.2k\nR5 e 0 680\n.model T NPN(is=10f bf=300)");
  const Audio in = noise(0.7, 0.05, bench_rate);
  const auto flips = [&](Solver solver) {
    circuit::Simulator simulator = solved_by(solver, circuit);
    Audio out = in;
    simulator.process(out.data(), static_cast<int>(out.size()));
    int count = 0;
    for (std::size_t i = 1; i < out.size(); ++i) count += static_cast<int>((out[i] > 6) != (out[i - 1] > 6));
    return count;
  };
  const int wanted = flips(Solver::dense);
  CHECK(wanted > 20);
  CHECK(flips(Solver::sparse) == wanted);
  CHECK(flips(Solver::condensed) == wanted);
}
