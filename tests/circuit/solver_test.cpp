#include <algorithm>
#include <cmath>
#include <random>

#include "circuit/bench.hpp"
#include "circuit/classics.hpp"
#include "circuit/plain_solver.hpp"
#include "circuit/solver/operating_point.hpp"
#include "dsp/fast_math.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

Audio two_tones(double volts, double seconds, double rate) {
  return mixed(sine(220, 0.75 * volts, seconds, rate), sine(1330, 0.25 * volts, seconds, rate));
}

/// Steps the runner itself, which unlike the simulator does not paper over a step that fails.
bool converges_throughout(const circuit::Circuit& circuit, Audio audio, double rate) {
  const circuit::Network network(circuit);
  const circuit::Controls controls(circuit, network, rate);
  circuit::OperatingPoint rest(*circuit::dc_model(network), dsp::best_isa());
  REQUIRE(rest.find(controls.siemens()));
  circuit::Runner runner(*circuit::discrete_model(network, rate), dsp::best_isa());
  runner.tune(controls.siemens());
  runner.restore(rest.snapshot());
  return runner.run(audio.data(), static_cast<int>(audio.size())) == std::ssize(audio);
}

std::vector<std::vector<int>> groups_of(const std::string& parts) {
  return circuit::discrete_model(circuit::Network(wired(parts)), bench_rate)->groups;
}

int rising_edges(AudioView audio, float threshold_volts) {
  int edges = 0;
  for (std::size_t i = 1; i < audio.size(); ++i) edges += audio[i - 1] < threshold_volts && audio[i] >= threshold_volts;
  return edges;
}

}  // namespace

TEST_CASE("the fast exponential and logarithm keep their stated errors") {
  double exp_error = 0, log_error = 0;
  for (int i = -70000; i <= 70000; ++i) {
    const double x = i * 0.00999;
    exp_error = std::max(exp_error, std::abs(dsp::fast_exp(x) / std::exp(x) - 1));
    log_error = std::max(log_error, std::abs(dsp::fast_log(std::exp(x)) - x));
  }
  CHECK(exp_error < 2e-7);
  CHECK(log_error < 4e-6);
  for (const double x : {-1.2, -0.5, 0.0, 0.1, 0.5, 1.2}) {
    CHECK_THAT(dsp::small_expm1(x), WithinAbs(std::expm1(x), 3e-5 * std::pow(x, 8)));
  }
}

TEST_CASE("junction limiting solves a diode behind a resistor") {
  const circuit::Junction junction(1e-14, 0.026);
  const double ohms = GENERATE(10.0, 1e4, 1e8);
  double worst_volts = 0;
  for (int i = -100; i < 800; ++i) {
    const double volts = i * 0.001, source_volts = volts + ohms * 1e-14 * std::exp(volts / 0.026);
    worst_volts = std::max(worst_volts, std::abs(junction.volts_behind(source_volts, ohms) - volts));
  }
  CHECK(worst_volts < 0.004 * 0.026);
}

TEST_CASE("each solver and instruction set matches a plain nodal simulation to -90 dB") {
  const std::string op_amp_fuzz =
      ".model A OP gain=1e5 rout=0\nC1 in a 470n\nR1 a m1 1k\nOP1 o1 0 m1 A rail=4\nR2 m1 o1 47k\nR3 o1 c 1k\n"
      "D1 c 0 1N4148\nD2 0 c 1N4148\nR4 c m2 10k\nOP2 o2 0 m2 A rail=4\nR5 m2 o2 100k\nR6 o2 out 2k\nD3 out 0 1N4148";
  const std::string filter = "R1 in a 1k\nC1 a 0 47n\nPOT1 a out 0 10k 0.3\nC2 in out 10n";
  const std::string parts = GENERATE_COPY(booster, fuzz_face, big_muff, tube_screamer, op_amp_fuzz, filter);
  INFO(parts);
  const circuit::Circuit circuit = wired(parts);
  const Audio in = two_tones(0.4, 0.012, 192000);
  const Audio wanted = PlainSolver(circuit, 192000).play(in);
  for (const dsp::Isa isa : {dsp::Isa::baseline, dsp::best_isa()}) {
    for (const circuit::Solver solver : {circuit::Solver::dense, circuit::Solver::sparse, circuit::Solver::condensed}) {
      circuit::Simulator simulator(circuit, {.sample_rate = 192000, .oversampling = 1, .isa = isa, .solver = solver});
      // The filter has no ports, and so no matrices.
      REQUIRE(simulator.solver() == (parts == filter ? std::min(solver, circuit::Solver::sparse) : solver));
      CHECK(difference_db(play(simulator, in), wanted) < -90);
    }
  }
}

TEST_CASE("high-gain circuits converge at every step under a hot input") {
  const std::string parts = GENERATE(booster, fuzz_face, big_muff, tube_screamer, mu_amp, triode_cascade);
  const double rate = GENERATE(44100.0, 384000.0);
  const double volts = GENERATE(0.05, 1.0, 10.0);
  INFO(parts << "\nat " << rate << " Hz and " << volts << " V");
  CHECK(converges_throughout(wired(parts), two_tones(volts, 0.05, rate), rate));
  CHECK(converges_throughout(wired(parts), noise(volts, 4000 / rate, rate), rate));
}

TEST_CASE("ports are solved apart, driver first, unless current can flow back") {
  const std::string first = "R1 in a 1k\nD1 a 0 1N4148\n", second = "R2 b out 1k\nD2 out 0 1N4148\n";
  using Groups = std::vector<std::vector<int>>;
  const std::string buffer = ".model A OP rout=0\nOP1 b a b A\n";
  CHECK(groups_of(first + second + "R3 a b 1k") == Groups{{0, 1}});
  CHECK(groups_of(first + second + "DELAY d a b 1m").size() == 2);
  CHECK(groups_of(first + second + buffer) == Groups{{1}, {0}});
  CHECK(groups_of(second + first + buffer) == Groups{{0}, {1}});
  CHECK(groups_of(first + second + buffer + "SW1 out a OPEN").size() == 1);
}

TEST_CASE("a Schmitt trigger switches at its two thresholds") {
  circuit::Simulator simulator =
      simulator_for(".model A OP rout=0\nOP1 out plus in A rail=5\nR1 out plus 90k\nR2 plus 0 10k");
  const Audio in = sine(50, 1, 0.04, bench_rate);
  Audio out = in;
  simulator.process(out.data(), static_cast<int>(out.size()));
  float wanted = 5;
  int wrong = 0;
  for (std::size_t i = 0; i < in.size(); ++i) {
    if (std::abs(in[i]) > 0.4999F) wanted = in[i] > 0 ? -5 : 5;
    wrong += std::abs(out[i] - wanted) > 1e-3;
  }
  CHECK(wrong <= 4);  // One sample at each edge lies on the threshold.
}

TEST_CASE("an op-amp relaxation oscillator starts by itself, at its textbook frequency") {
  circuit::Simulator simulator = simulator_for(
      ".model A OP rout=0\nOP1 out plus minus A rail=5\nR1 out plus 10k\nR2 plus in 10k\nR3 out minus 47k\n"
      "C1 minus 0 100n");
  const Audio out = play(simulator, Audio(48000));
  CHECK_THAT(rising_edges(out, 0), WithinAbs(1 / (2 * 47e3 * 100e-9 * std::log(3)), 1.5));
}

TEST_CASE("a transistor multivibrator jumps between its states without a fault") {
  circuit::Simulator simulator = simulator_for(
      ".model T NPN bf=200\nV1 v 0 DC 5\nR1 v c 1k\nR2 v out 1k\nR3 v b1 47k\nR4 v b2 47k\nC1 c b2 100n\n"
      "C2 out b1 100n\nQ1 c b1 0 T\nQ2 out b2 0 T\nR5 in b1 10k");
  Audio out(48000);
  std::fill_n(out.begin(), 100, -5.0F);
  simulator.process(out.data(), static_cast<int>(out.size()));
  CHECK(rising_edges(out, 2.5F) > 100);
  CHECK(peak(out) < 5.5);
  CHECK(simulator.faults() == 0);
}
