#include <cmath>
#include <numbers>

#include "circuit/bench.hpp"
#include "circuit/classics.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

Audio steady(float volts, double seconds) { return Audio(static_cast<std::size_t>(seconds * bench_rate), volts); }

}  // namespace

TEST_CASE("a pot divides by its taper") {
  const auto [taper, position, share] = GENERATE(table<std::string, float, double>(
      {{"lin", 0, 0}, {"lin", 0.25F, 0.25}, {"lin", 1, 1}, {"0.1", 0.5F, 0.1}, {"0.1", 1, 1}, {"0.9", 0.5F, 0.9}}));
  circuit::Simulator simulator = simulator_for("POT1 0 out in 100k 0.7 taper=" + taper);
  simulator.set_knob(0, position);
  CHECK_THAT(play(simulator, steady(1, 0.2)).back(), WithinAbs(share, 1e-5));
}

TEST_CASE("a knob that has moved gives the circuit that was compiled there") {
  const std::string parts = GENERATE(tube_screamer, fuzz_face);
  circuit::Circuit turned = wired(parts);
  circuit::Simulator moved(turned, {.oversampling = 2});
  for (int knob = 0; knob < std::ssize(turned.knobs); ++knob) {
    turned.knobs[knob].position = 0.25;
    moved.set_knob(knob, 0.25F);
  }
  circuit::Simulator compiled(turned, {.oversampling = 2});
  const Audio in = sine(300, 0.1, 1.5, bench_rate);
  const Audio wanted = play(compiled, in);

  CHECK(difference_db(between(play(moved, in), bench_rate, 1.4), between(wanted, bench_rate, 1.4)) < -70);
  moved.reset();
  CHECK(difference_db(play(moved, in), wanted) < -100);
}

TEST_CASE("a pot or switch that jumps does not click") {
  const std::string parts = GENERATE(as<std::string>(), "POT1 0 out in 100k 0", "SW1 in out OPEN\nR1 out 0 10k",
                                     "R1 in out 1k\nSW1 out 0 OPEN", "POT1 in out out 100k 0\nC1 out 0 100n");
  INFO(parts);
  circuit::Simulator simulator = simulator_for(parts);
  const Audio in = sine(200, 1, 0.1, bench_rate);
  Audio out = play(simulator, in);
  for (const float position : {1.0F, 0.0F}) {
    simulator.set_knob(0, position);
    const Audio next = play(simulator, in);
    CHECK(std::abs(rms(between(next, bench_rate, 0.08)) - rms(AudioView(out).last(960))) > 0.5);
    out.insert(out.end(), next.begin(), next.end());
  }
  // A step of the tone's height would have a roughness of 2.
  CHECK(db(roughness(between(out, bench_rate, 0.05)) / 2) < -40);
}

TEST_CASE("a reset finds the operating point for where the knobs now are") {
  circuit::Simulator simulator = simulator_for("V1 v 0 DC 9\nPOT1 0 out v 10k 0.5\nC1 in out 10u");
  simulator.set_knob(0, 0.25F);
  simulator.reset();
  CHECK_THAT(simulator.resting_output_volts(), WithinAbs(2.25, 1e-6));
  CHECK(peak(play(simulator, steady(0, 0.1))) < 1e-6);
}

TEST_CASE("an inverted switch opens as its knob closes") {
  circuit::Circuit circuit = wired("SW1 in out CLOSED\nR1 out 0 10k");
  circuit.switches[0].inverted = true;
  circuit::Simulator simulator(circuit, {});
  CHECK(play(simulator, steady(1, 0.01)).back() < 1e-5);
  simulator.set_knob(0, 0.4F);
  CHECK(play(simulator, steady(1, 0.1)).back() > 0.999);
}

TEST_CASE("an LFO moves its resistor smoothly, slow or fast") {
  const double hz = GENERATE(0.5, 7.0, 300.0);
  circuit::Simulator simulator =
      simulator_for("LFO L " + std::to_string(hz) + " sine\nR1 in out 10k L depth=0.5 range=4\nR2 out 0 10k");
  const Audio out = play(simulator, steady(1, 0.5));
  Audio wanted(out.size());
  for (std::size_t i = 0; i < out.size(); ++i) {
    const double lfo = 0.5 + 0.5 * std::sin(2 * std::numbers::pi * hz * static_cast<double>(i + 1) / bench_rate);
    wanted[i] = static_cast<float>(1 / (2 + 2 * lfo));
  }
  CHECK(difference_db(out, wanted) < -65);
}

TEST_CASE("each LFO shape has its levels, and no edge clicks") {
  const auto [shape, at_quarter, at_three_quarters] = GENERATE(table<std::string, double, double>(
      {{"sine", 1, 0}, {"triangle", 0.5, 0.5}, {"sawtooth", 0.25, 0.75}, {"square", 1, 0}}));
  circuit::Simulator simulator = simulator_for("LFO L 2 " + shape + "\nR1 in out 10k L depth=1 range=2\nR2 out 0 10k");
  const Audio out = play(simulator, steady(1, 1));
  CHECK_THAT(out[30000], WithinAbs(1 / (2 + 2 * at_quarter), 1e-3));
  CHECK_THAT(out[42000], WithinAbs(1 / (2 + 2 * at_three_quarters), 1e-3));
  CHECK(roughness(out) < 0.005);
}

TEST_CASE("a knob sets an LFO's rate by equal ratios") {
  circuit::Simulator simulator = simulator_for("LFO L 10..1000 sine name=Rate\nR1 in out 10k L\nR2 out 0 10k");
  simulator.set_knob(0, 0.5F);
  const Audio out = play(simulator, steady(1, 0.6));
  CHECK_THAT(frequency_near(between(out, bench_rate, 0.1), 102, bench_rate), WithinAbs(100, 0.01));
}
