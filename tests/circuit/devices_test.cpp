#include <algorithm>
#include <cmath>

#include "circuit/bench.hpp"
#include "circuit/classics.hpp"
#include "support/catch.hpp"
#include "support/ngspice.hpp"

// Each circuit is written twice: as our netlist, and as a deck for ngspice that our code never sees.
using namespace reedbar;
using namespace reedbar::test;

namespace {

constexpr double tone_hz = 500;

std::string with_input(const std::string& deck, double amplitude_volts) {
  return "Vin in 0 DC 0 AC 1 SIN(0 " + std::to_string(amplitude_volts) + " 500)\n.options reltol=1e-5\n" + deck;
}

void check_operating_point(const std::string& parts, const std::string& deck, const std::vector<std::string>& nodes) {
  std::vector<std::string> probes(nodes.size());
  std::ranges::transform(nodes, probes.begin(), [](const std::string& node) { return "v(" + node + ")"; });
  const SpiceTable spice = ngspice(with_input(deck, 0), "op", probes);
  const std::vector<std::string> names = wired(parts).nodes;
  const std::vector<double> volts = simulator_for(parts).operating_point();
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    INFO("node " << nodes[i]);
    CHECK_THAT(volts.at(std::ranges::find(names, nodes[i]) - names.begin()), WithinAbs(spice.columns[i][0], 0.01));
  }
}

/// Both the response that the simulator works out, and the one measured by playing through it.
void check_linear_response(const std::string& parts, const std::string& deck) {
  const SpiceTable spice = ngspice(with_input(deck, 0), "ac dec 1 100 10k", {"vdb(out)"});
  circuit::Simulator simulator = simulator_for(parts, 8);
  const auto response = simulator.response(spice.scale);
  REQUIRE(spice.scale.size() == 3);
  for (std::size_t i = 0; i < spice.scale.size(); ++i) {
    INFO("at " << spice.scale[i] << " Hz");
    CHECK_THAT(db(std::abs(response[i])), WithinAbs(spice.columns[0][i], 0.1));
    const double volts = 0.01 / std::max(1.0, std::abs(response[i]));
    simulator.reset();
    const Audio out = play(simulator, sine(spice.scale[i], volts, 0.15, bench_rate));
    const double gain = amplitude_at(between(out, bench_rate, 0.05), spice.scale[i], bench_rate) / volts;
    CHECK_THAT(db(gain), WithinAbs(spice.columns[0][i], 0.1));
  }
}

void check_harmonics(const std::string& parts, const std::string& deck, double amplitude_volts) {
  const SpiceTable spice = ngspice(with_input(deck, amplitude_volts), "tran 2u 40m 0 2u", {"v(out)"});
  const Audio reference(spice.columns[0].begin(), spice.columns[0].end());
  circuit::Simulator simulator = simulator_for(parts, 8);
  const Audio out = play(simulator, sine(tone_hz, amplitude_volts, 0.04, bench_rate));
  const auto wanted_db = [&](int n) { return db(amplitude_at(between(reference, 5e5, 0.02), n * tone_hz, 5e5)); };

  int compared = 0;
  for (int n = 1; n <= 15; ++n) {
    if (wanted_db(n) < wanted_db(1) - 40) continue;
    INFO("harmonic " << n);
    CHECK_THAT(db(amplitude_at(between(out, bench_rate, 0.02), n * tone_hz, bench_rate)), WithinAbs(wanted_db(n), 0.5));
    ++compared;
  }
  CHECK(compared >= 3);
  CHECK(simulator.faults() == 0);
}

void check_against_spice(const std::string& parts, const std::string& deck, const std::vector<std::string>& nodes,
                         double hot_volts) {
  check_operating_point(parts, deck, nodes);
  check_linear_response(parts, deck);
  check_harmonics(parts, deck, hot_volts);
}

}  // namespace

TEST_CASE("diodes in parallel, in series and back to back match ngspice") {
  check_against_spice(
      ".model A D is=2.52n n=1.752\n.model B D is=1e-12 n=1.2\nR1 in out 4.7k\nC1 out 0 10n\nI1 0 out 50u\n"
      "D1 out 0 A\nD2 out 0 A\nD3 0 mid B\nD4 mid out B\nR2 out side 1k\nD5 side 0 B\nD6 0 side A",
      ".model a d is=2.52n n=1.752\n.model b d is=1e-12 n=1.2\nR1 in out 4.7k\nC1 out 0 10n\nI1 0 out 50u\n"
      "D1 out 0 a\nD2 out 0 a\nD3 0 mid b\nD4 mid out b\nR2 out side 1k\nD5 side 0 b\nD6 0 side a",
      {"out", "side"}, 3);
}

TEST_CASE("an NPN booster matches ngspice from cut-off to saturation") {
  check_against_spice(booster,
                      ".model t npn is=1e-14 bf=400 br=4\nV1 vcc 0 9\nC1 in b 100n\nR1 vcc b 430k\nR2 b 0 43k\n"
                      "Q1 c b e t\nR3 vcc c 10k\nR4 e 0 390\nC2 c out 100n\nR5 out 0 100k",
                      {"b", "c", "e"}, 1);
}

TEST_CASE("a PNP Fuzz Face with the Early effect matches ngspice") {
  check_against_spice(fuzz_face,
                      ".model ge pnp is=2e-7 bf=100 br=5 vaf=40\nV1 vcc 0 -9\nC1 in b1 2.2u\nQ1 c1 b1 0 ge\n"
                      "R1 vcc c1 33k\nQ2 c2 c1 e2 ge\nR2 tap c2 8.2k\nR3 vcc tap 470\nR4 e2 b1 100k\nR5 e2 w 0.1\n"
                      "R6 w 0 1k\nC2 w 0 20u\nC3 tap out 10n\nR7 out 0 500k",
                      {"b1", "c1", "c2", "e2"}, 0.01);
}

TEST_CASE("JFETs of either channel match ngspice, into gate conduction") {
  const auto [ours, theirs, supply] =
      GENERATE(table<std::string, std::string, std::string>({{"NJF", "njf", "9"}, {"PJF", "pjf", "-9"}}));
  const std::string around =
      "\nV1 vdd 0 DC " + supply + "\nR1 in g 33k\nR2 vdd d 15k\nR3 s 0 1k\nC1 s 0 1u\nC2 d out 22n\nR4 out 0 470k\n";
  check_against_spice(".model F " + ours + " vto=-0.8 beta=1.2m lambda=0.02 is=1e-13" + around + "J1 d g s F",
                      ".model f " + theirs + " vto=-0.8 beta=1.2m lambda=0.02 is=1e-13" + around + "J1 d g s f",
                      {"d", "s"}, 2.5);
}

TEST_CASE("a JFET as a resistor, with its channel in both directions, matches ngspice") {
  const std::string around = " vto=-2 beta=0.5m lambda=0.05\nV1 g 0 DC -1.5\nR1 in out 10k\nJ1 out g 0 F";
  check_against_spice(".model F NJF" + around, ".model F njf" + around, {"out"}, 3);
}

TEST_CASE("a triode stage matches ngspice, into grid current") {
  const std::string around =
      "V1 ht 0 DC 250\nR1 in g 68k\nR2 ht p 100k\nR3 k 0 1.5k\nC1 k 0 2.2u\nC2 p out 22n\n"
      "R4 out 0 470k\n";
  check_against_spice(around + "T1 p g k 12AX7",
                      around +
                          "Be e 0 V=v(p,k)/600*ln(1+exp(600*(1/100+v(g,k)/sqrt(300+v(p,k)*v(p,k)))))\n"
                          "Bp p k I=2*pwr(uramp(v(e)),1.4)/1060\nCgk g k 2.3p\nCgp g p 2.4p\nCpk p k 0.9p\n"
                          "Rg g gd 2k\nDg gd k grid\n.model grid d is=1n rs=1\n.nodeset v(p)=170 v(k)=1.2",
                      {"p", "k"}, 5);
}

TEST_CASE("op-amps that clip at uneven rails match ngspice") {
  const std::string around =
      "V1 bias 0 DC 4.5\nC1 in p1 47n\nR1 p1 bias 470k\nR2 m1 leg 4.7k\nC2 leg bias 470n\n"
      "R3 m1 o1 100k\nC3 m1 o1 220p\nR4 o1 m2 10k\nR5 m2 out 15k\nR6 out 0 2k\n";
  check_against_spice(around +
                          ".model A OP gain=2e4 rin=1M rout=75\nOP1 o1 p1 m1 A vneg=1.5 vpos=8\n"
                          "OP2 out bias m2 A vneg=1 vpos=7.5",
                      around +
                          // ngspice needs a pole, far above the audio band, to find its way off a rail.
                          ".subckt amp o p m low=0 high=0\nG1 0 x p m 2e4\nRx x 0 1\nCx x 0 30n\nRi p m 1meg\n"
                          "B1 s 0 V=max({low},min({high},v(x)))\nRo s o 75\n.ends\n"
                          "X1 o1 p1 m1 amp low=1.5 high=8\nX2 out bias m2 amp low=1 high=7.5\n"
                          ".nodeset v(x1.x)=4.5 v(x2.x)=4.5",
                      {"o1", "out"}, 0.4);
}

TEST_CASE("an inductor, a tapered pot and both kinds of switch match ngspice") {
  const std::string around =
      ".model A D is=1e-9 n=1.5\nV1 v 0 DC 0.2\nL1 w out 100m\nC1 out 0 47n\nR1 out v 3.3k\n"
      "D1 out 0 A\n";
  check_against_spice(around + "POT1 0 w top 10k 0.5 taper=0.3\nSW1 in top CLOSED\nSW2 out 0 OPEN",
                      around + "Ra 0 w 3k\nRb w in 7k", {"w", "out"}, 5);
}
