#pragma once

#include <string>
#include <vector>

#include "circuit/bench.hpp"
#include "circuit/sparse/sparse_model.hpp"
#include "support/catch.hpp"

// Circuits and checks for comparing one solver with another.
namespace reedbar::test {

inline circuit::Simulator solved_by(circuit::Solver solver, const circuit::Circuit& circuit,
                                    dsp::Isa isa = dsp::best_isa()) {
  circuit::Simulator simulator(circuit, {.oversampling = 4, .isa = isa, .watchable = true, .solver = solver});
  REQUIRE(simulator.solver() == solver);
  return simulator;
}

inline circuit::Circuit deck_of(const std::string& cards) {
  return circuit::read_netlist("A deck\nVin in 0 AC 1\n" + cards + "\n.end\n", "bench.cir").circuit;
}

/// For vectors of four lanes, with every port at 0 V.
inline circuit::SparseModel compiled_sparsely(const circuit::Circuit& circuit) {
  const circuit::Network network(circuit);
  const circuit::Model model = circuit::discrete_model(network, 192000).value();
  return circuit::sparse_model(network, model, 192000, std::vector<double>(model.ports.size()), 4).value();
}

inline Audio loud_pair(double volts, double seconds = 0.01) {
  return mixed(sine(220, 0.75 * volts, seconds, bench_rate), sine(1330, 0.25 * volts, seconds, bench_rate));
}

/// Holds each solver up to the `last` against the dense one.
inline void check_solvers_agree(const circuit::Circuit& circuit, const Audio& in,
                                circuit::Solver last = circuit::Solver::condensed) {
  circuit::Simulator dense = solved_by(circuit::Solver::dense, circuit);
  const Audio wanted = play(dense, in);
  REQUIRE(peak(wanted) > 1e-3);
  for (const dsp::Isa isa : {dsp::Isa::baseline, dsp::best_isa()}) {
    for (const circuit::Solver solver : {circuit::Solver::sparse, last}) {
      CAPTURE(isa, solver);
      circuit::Simulator sparse = solved_by(solver, circuit, isa);
      CHECK(difference_db(play(sparse, in), wanted) < -90);
      CHECK(sparse.faults() == 0);
      // Of four steps a frame. An op-amp may be on a rail for nearly all of them.
      const std::size_t least_steps = circuit.op_amps.empty() ? 3 * in.size() : 0;
      CHECK((sparse.condensed_steps() > least_steps) == (solver == circuit::Solver::condensed));
      if (solver == last) break;
    }
  }
}

/// Transistor stages with diodes in their feedback, each of which loads the one before.
inline std::string clipping_stages(int count, const std::string& feedback = "470k") {
  std::string parts =
      ".models full\nV1 vcc 0 9\nR0 in c0 10k\nRL c" + std::to_string(count) + " out 10k\nRM out 0 1meg\n";
  for (int i = 1; i <= count; ++i) {
    for (const char letter : "CI# c@ i# 100n\nRI# i# b# 100k\nRB# b# 0 100k\nRF# b# c# " + feedback +
                                 "\n"
                                 "CD# b# d# 1u\nDA# d# c# 1N4148\nDB# c# d# 1N4148\nRC# vcc c# 15k\n"
                                 "RE# e# 0 150\nQ# c# b# e# 2N5088\n") {
      parts += letter == '#' ? std::to_string(i) : letter == '@' ? std::to_string(i - 1) : std::string(1, letter);
    }
  }
  return parts;
}

}  // namespace reedbar::test
