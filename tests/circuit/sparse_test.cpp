#include <algorithm>
#include <cmath>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "circuit/classics.hpp"
#include "circuit/nodes.hpp"
#include "circuit/solver_bench.hpp"
#include "support/catch.hpp"
#include "support/heap.hpp"

using namespace reedbar;
using namespace reedbar::test;
using circuit::Solver;

TEST_CASE("the sparse solver plays each simple law as the dense one does") {
  const std::string rails =
      ".model A OP gain=1e5 rout=0\nC1 in a 470n\nR1 a m 1k\nOP1 o 0 m A rail=4\nR2 m o 47k\nR3 o out 1k\nD1 out 0 "
      "1N4148";
  const std::string echo = "R1 in a 1k\nD1 a 0 1N4148\nDELAY d a b 1m\nL1 b out 100m\nR2 out 0 1k";
  const std::string parts = GENERATE_COPY(booster, fuzz_face, big_muff, mu_amp, triode_cascade, rails, echo);
  INFO(parts);
  check_solvers_agree(wired(parts), loud_pair(1));
}

TEST_CASE("the sparse solver plays each full law as the dense one does") {
  const std::string stage =
      "V1 vcc 0 9\nC1 in a 100n\nR0 a b 4.7k\nR1 vcc b 430k\nR2 b 0 100k\nR3 vcc out 10k\nR4 e 0 2k\n";
  const std::string bipolar =
      "Q1 out b e T\n.model T NPN(is=7f bf=200 br=2 vaf=70 var=20 ikf=1m ikr=2m ise=20f isc=1p "
      "rb=20 rc=1 cje=5p cjc=4p tf=10n tr=200n";
  const std::string cards = GENERATE_COPY(
      stage + bipolar + ")", stage + bipolar + " nk=0.7 nr=1.1)",
      stage + "M1 out b e 0 N\n.model N NMOS(vto=1 kp=5m gamma=0.3 lambda=0.02)",
      std::string("R1 in out 1k\nD1 out 0 Z\n.model Z D(is=1n rs=2 isr=10n ikf=1m cjo=20p tt=3u bv=1.5 ibv=1m)"));
  INFO(cards);
  check_solvers_agree(deck_of(cards), loud_pair(3));
}

TEST_CASE("the sparse solver works out every kind of formula, five of a kind at a time") {
  const std::string law =
      GENERATE("tanh(K*X)", "exp(K*X)", "ln(3+K*X)", "sqrt(3+K*X)", "abs(X-K/9)", "min(X,K/9)*max(X,-K/9)", "X/(3+K*X)",
               "pwr(X,1+K)", "(K+X)**2", "(2+X)**(K*X)", "ln(1+exp(40*K*X))", "sin(K*X)+cos(X)*atan(X)+asin(X/2)",
               "X>K/9 ? 2*X-K/9 : X*X*9/K", "X+floor(K+X/1000+0.05)");
  std::string cards = "R0 in a 1k\nC0 a 0 10n\nR9 out 0 1k\nC9 out 0 10n\n";
  for (int i = 1; i <= 5; ++i) {
    cards += "B" + std::to_string(i) + " 0 out I=1m*(";
    for (const char letter : law) {
      cards += letter == 'K' ? "0." + std::to_string(2 * i - 1) : letter == 'X' ? "v(a)" : std::string(1, letter);
    }
    cards += ")\n";
  }
  INFO(cards);
  check_solvers_agree(deck_of(cards), loud_pair(1, 0.005));
}

TEST_CASE("the sparse solver follows a macro-model op-amp into its slew limit and its rails") {
  check_solvers_agree(deck_of("B1 0 x I=3e-4*tanh(20*v(in,m))\nC1 x 0 1n\nR1 x 0 50meg\nE1 d 0 x 0 1\nR2 d out 100\n"
                              "B2 x 0 I=10*(uramp(v(x)-3.5)-uramp(-3.5-v(x)))\nR3 out m 47k\nR4 m 0 100"),
                      mixed(loud_pair(1), sine(4100, 1, 0.01, bench_rate)));
}

TEST_CASE("seeded random networks of diodes and transistors sound the same in both solvers") {
  std::mt19937 random(GENERATE(range(1U, 9U)));
  const unsigned nodes = GENERATE(5U, 8U);  // The larger have too many ports for matrices of narrow vectors.
  const auto value = [&] { return 1 + random() % 99; };
  std::ostringstream parts;
  parts << ".models full\nV1 vcc 0 9\nRI in n0 1k\nRO n" << nodes - 1 << " out 1k\nRL out 0 100k\n";
  for (unsigned i = 0; i < nodes; ++i) {
    const std::string next = " n" + std::to_string((i + 1) % nodes);
    parts << "RA" << i << " n" << i << next << ' ' << value() << "k\n";
    parts << "RB" << i << " n" << i << (i % 2 == 0 ? " vcc " : " 0 ") << value() << "0k\n";
    parts << 'C' << i << " n" << i << (i % 3 == 0 ? " 0" : next) << ' ' << value() << "n\n";
    if (const auto other = random() % nodes; other != i) parts << 'D' << i << " n" << i << " n" << other << " 1N4148\n";
    if (i % 3 != 1) continue;
    parts << 'Q' << i << " vcc n" << i << " e" << i << " 2N3904\nRE" << i << " e" << i << next << " 4k7\n";
  }
  INFO(parts.str());
  check_solvers_agree(wired(parts.str()), loud_pair(3, 0.005), nodes == 5 ? Solver::condensed : Solver::sparse);
}

TEST_CASE("a step that the sparse solver cannot make goes to the dense one") {
  const circuit::Circuit schmitt =
      wired(".model A OP rout=0\nOP1 out plus in A rail=5\nR1 out plus 90k\nR2 plus 0 10k");
  check_solvers_agree(schmitt, loud_pair(1, 0.02), Solver::sparse);
  circuit::Simulator leaping = solved_by(Solver::sparse, schmitt);
  Audio audio = loud_pair(1, 0.02);
  CHECK(heap_calls_in([&] { leaping.process(audio.data(), static_cast<int>(audio.size())); }) == 0);

  circuit::Simulator simulator = solved_by(GENERATE(Solver::sparse, Solver::condensed), wired(clipping_stages(2)));
  CHECK(peak(play(simulator, noise(30, 0.01, bench_rate))) < 15);
  CHECK(simulator.faults() == 0);
}

TEST_CASE("the sparse solver follows a knob, with the same bits for any block size") {
  const auto turned = [](Solver solver, int block_frames) {
    circuit::Simulator simulator = solved_by(solver, wired(fuzz_face));
    simulator.set_knob(1, 0.4F);
    Audio audio = loud_pair(0.05, 0.04);
    for (int done = 0; done < std::ssize(audio); done += block_frames) {
      simulator.process(&audio[done], std::min(block_frames, static_cast<int>(audio.size()) - done));
    }
    return audio;
  };
  const Solver solver = GENERATE(Solver::sparse, Solver::condensed);
  const Audio whole = turned(solver, 4096);
  CHECK(difference_db(whole, turned(Solver::dense, 4096)) < -70);
  CHECK(turned(solver, 1) == whole);
  CHECK(turned(solver, 37) == whole);
}

TEST_CASE("the sparse solver gives every node's voltage, and plays the same after a reset") {
  const circuit::Circuit circuit = wired(clipping_stages(2));
  const Solver solver = GENERATE(Solver::sparse, Solver::condensed);
  circuit::Simulator dense = solved_by(Solver::dense, circuit), sparse = solved_by(solver, circuit);
  const Audio in = loud_pair(1, 0.004), first = play(sparse, in);
  sparse.reset();
  CHECK(play(sparse, in) == first);
  play(dense, in);
  for (circuit::Simulator* simulator : {&dense, &sparse}) {
    simulator->watch(true);
    play(*simulator, in);
  }
  CHECK(sparse.solver() == solver);
  for (const circuit::Node node : circuit::named_nodes(circuit)) {
    CHECK_THAT(sparse.node_volts(node), WithinAbs(dense.node_volts(node), 1e-4));
  }
}

TEST_CASE("the sparse solver's arithmetic grows in proportion to a chain of like stages") {
  const auto operations_per_stage = [](int stages) {
    const circuit::Program program = compiled_sparsely(wired(clipping_stages(stages))).program;
    return static_cast<double>(program.sums.size() + program.for_slopes.products.size()) / stages;
  };
  CHECK(operations_per_stage(20) < 1.25 * operations_per_stage(4));
}

TEST_CASE("new slopes in one block of a long chain leave most of its factors as they are") {
  const circuit::Circuit chain = wired(clipping_stages(20, "150k"));
  const circuit::SparseModel model = compiled_sparsely(chain);
  for (int block = 0; block < std::ssize(model.batches.blocks); ++block) {
    std::size_t products = 0;
    for (const circuit::Program::Stage& stage : model.program.for_slopes.stages) {
      if ((stage.follows & circuit::set_of_block(block)) != 0) products += stage.products;
    }
    CHECK(3 * products < model.program.for_slopes.products.size());
  }
  check_solvers_agree(chain, loud_pair(0.3, 0.004), Solver::sparse);
}

TEST_CASE(
    "small circuits get the dense solver, a pedal's worth of full devices the matrices, and a long chain neither") {
  CHECK(simulator_for(tube_screamer).solver() == Solver::dense);
  CHECK(simulator_for(fuzz_face).solver() == Solver::dense);
  CHECK(simulator_for(clipping_stages(2)).solver() == Solver::condensed);
  CHECK(simulator_for(clipping_stages(20)).solver() == Solver::sparse);
}

TEST_CASE("a mesh of resistors with a few diodes stays with the dense solver, which reduces it to almost nothing") {
  std::ostringstream parts;
  parts << "RI in n0 1k\nRO n59 out 1k\nRL out 0 10k\n";
  for (int i = 0; i < 60; ++i) {
    for (const int hop : {1, 7, 19}) parts << 'R' << i << '_' << hop << " n" << i << " n" << (i + hop) % 60 << " 1k\n";
    if (i % 8 == 0) parts << 'D' << i << " n" << i << " 0 1N4148\n";
  }
  CHECK(simulator_for(parts.str()).solver() == Solver::dense);
}
