#include <cmath>
#include <complex>
#include <numbers>
#include <random>

#include "circuit/bench.hpp"
#include "support/catch.hpp"
#include "support/ngspice.hpp"

using namespace reedbar;
using namespace reedbar::test;
using Complex = std::complex<double>;

namespace {

/// The analogue frequency that the trapezoidal rule answers for.
double warped_hz(double hz) { return bench_rate / std::numbers::pi * std::tan(std::numbers::pi * hz / bench_rate); }

Complex laplace(double hz) { return {0, 2 * std::numbers::pi * hz}; }

double measured_db(circuit::Simulator& simulator, double hz) {
  simulator.reset();
  const Audio out = play(simulator, sine(hz, 1, 0.4, bench_rate));
  return db(amplitude_at(between(out, bench_rate, 0.2), hz, bench_rate));
}

void check_closed_form(const std::string& parts, Complex (*transfer)(Complex)) {
  circuit::Simulator simulator = simulator_for(parts);
  for (const double hz : {50.0, 300.0, 1600.0, 5000.0, 15000.0}) {
    INFO("at " << hz << " Hz");
    CHECK_THAT(measured_db(simulator, hz), WithinAbs(db(std::abs(transfer(laplace(warped_hz(hz))))), 0.01));
    CHECK(std::abs(simulator.response(std::array{hz})[0] / transfer(laplace(hz)) - 1.0) < 1e-3);
  }
}

/// A tree of resistors from the input reaches every node, and capacitors, lossy inductors and resistors join random
/// pairs. The lines mean the same to us and to SPICE.
std::string random_network(unsigned seed) {
  std::mt19937 random(seed);
  const auto value = [&](double lowest, double highest) {
    return ' ' + std::to_string(lowest * std::pow(highest / lowest, static_cast<double>(random()) / 0x1p32));
  };
  std::vector<std::string> nodes{"in"};
  std::string parts;
  for (unsigned i = 0, count = 2 + random() % 12; i < count; ++i) {
    const std::string node = i + 1 == count ? "out" : "n" + std::to_string(i);
    parts.append("Rt").append(node).append(" ").append(node).append(" ").append(nodes[random() % nodes.size()]);
    parts.append(value(1e3, 3e4)).append("\n");
    nodes.push_back(node);
  }
  nodes.emplace_back("0");
  for (std::size_t i = 0; i < 2 * nodes.size(); ++i) {
    const std::size_t from = random() % nodes.size(), to = (from + 1 + random() % (nodes.size() - 1)) % nodes.size();
    const auto add = [&](char kind, const std::string& a, const std::string& b, const std::string& amount) {
      parts.append(1, kind).append(std::to_string(i)).append(" ").append(a).append(" ").append(b).append(amount + '\n');
    };
    const std::string coil = "w" + std::to_string(i);
    switch (random() % 3) {
      case 0: add('R', nodes[from], nodes[to], value(1e3, 1e6)); break;
      case 1: add('C', nodes[from], nodes[to], value(0.1, 100) + 'n'); break;
      default: add('L', nodes[from], coil, value(0.01, 1)), add('R', coil, nodes[to], value(300, 3000));
    }
  }
  return parts;
}

}  // namespace

TEST_CASE("an RC low-pass matches its closed form") {
  check_closed_form("R1 in out 10k\nC1 out 0 10n", [](Complex s) { return 1.0 / (1.0 + s * 1e-4); });
}

TEST_CASE("an RC high-pass matches its closed form") {
  check_closed_form("C1 in out 100n\nR1 out 0 1k", [](Complex s) { return s * 1e-4 / (1.0 + s * 1e-4); });
}

TEST_CASE("a second-order RC ladder matches its closed form") {
  check_closed_form("R1 in x 1k\nC1 x 0 100n\nR2 x out 4.7k\nC2 out 0 22n", [](Complex s) {
    constexpr double r1 = 1e3, c1 = 100e-9, r2 = 4.7e3, c2 = 22e-9;
    return 1.0 / (1.0 + s * (r1 * c1 + r2 * c2 + r1 * c2) + s * s * r1 * c1 * r2 * c2);
  });
}

TEST_CASE("a resonant Sallen-Key low-pass matches its closed form") {
  const std::string parts =
      ".model A OP gain=1e8 rin=1e12 rout=0\n"
      "R1 in y 10k\nR2 y x 10k\nC1 y out 10n\nC2 x 0 10n\nOP1 out x m A\nRA out m 15k\nRB m 0 10k";
  check_closed_form(parts, [](Complex s) {
    constexpr double gain = 2.5, rc = 1e-4;
    return gain / (1.0 + s * rc * (3 - gain) + s * s * rc * rc);
  });
}

TEST_CASE("random RLC networks match ngspice") {
  const unsigned seed = GENERATE(range(1U, 25U));
  const std::string parts = random_network(seed);
  INFO(parts);
  const double hz = 100 + 400 * seed;
  const std::string at = std::to_string(warped_hz(hz));
  const SpiceTable spice = ngspice("Vin in 0 DC 0 AC 1\n" + parts, "ac lin 1 " + at + ' ' + at, {"vdb(out)"});
  circuit::Simulator simulator = simulator_for(parts);
  CHECK_THAT(measured_db(simulator, hz), WithinAbs(spice.columns[0][0], 0.02));
  CHECK_THAT(db(std::abs(simulator.response(spice.scale)[0])), WithinAbs(spice.columns[0][0], 0.001));
}

TEST_CASE("random RLC networks obey superposition, and fall silent") {
  const std::string parts = random_network(GENERATE(range(100U, 200U)));
  INFO(parts);
  circuit::Simulator simulator = simulator_for(parts, 8);
  CHECK(simulator.oversampling() == 1);
  const auto from_rest = [&](const Audio& in) { return simulator.reset(), play(simulator, in); };
  const Audio first = noise(1, 0.02, bench_rate), second = sine(700, 2, 0.02, bench_rate);
  const Audio sum = mixed(from_rest(first), from_rest(second));
  CHECK(difference_db(from_rest(mixed(first, second)), sum) < -100);
  CHECK(db(peak(between(play(simulator, Audio(24000)), bench_rate, 0.45))) < -120);
  CHECK(simulator.faults() == 0);
}
