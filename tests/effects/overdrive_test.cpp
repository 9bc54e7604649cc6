#include "effects/overdrive.hpp"

#include <array>
#include <cmath>
#include <sstream>

#include "circuit/simulator.hpp"
#include "effects/play_unit.hpp"
#include "effects/rig_circuit.hpp"
#include "support/catch.hpp"
#include "support/ngspice.hpp"

using namespace reedbar;
using namespace reedbar::test;
using effects::Overdrive;
using effects::OverdriveSettings;

namespace {

/// The published circuit, with each knob put through its pot's taper.
std::string deck(const OverdriveSettings& knobs, const std::string& source) {
  std::ostringstream text;
  text << ".param d=" << (std::pow(81, knobs.drive) - 1) / 80 << " t=" << knobs.tone * knobs.tone * (3 - 2 * knobs.tone)
       << " l=" << knobs.level << "\nVIN in 0 " << source << R"(
CIN in p1 1u
RIN p1 0 10k
E1 o1 0 p1 n1 1e5
RG n1 g 4.7k
CG g 0 47n
RF o1 n1 {51k+500k*d}
CF o1 n1 51p
DA o1 n1 DSI
DB n1 o1 DSI
RS o1 p2 1k
CS p2 0 220n
RI p2 0 10k
E2 o2 0 p2 n2 1e5
RT1 p2 w {20k*t+1m}
RT2 w n2 {20k*(1-t)+1m}
RW w x 220
CW x 0 220n
RF2 o2 n2 1k
CO o2 y 1u
RO y z 1k
RL1 z out {100k*(1-l)+1m}
RL2 out 0 {100k*l+1m}
.model DSI D(is=2.52n n=1.752)
.options reltol=1e-5)";
  return text.str();
}

constexpr double unit_gain = Overdrive::input_volts_per_unit * Overdrive::output_units_per_volt;

/// The pedal's own netlist, read at an inner node.
circuit::Simulator probed_at(const std::string& node, double drive_ohms, double tone_share) {
  circuit::Circuit pedal = effects::rig_circuit("overdrive.ped");
  pedal.output = static_cast<int>(std::find(pedal.nodes.begin(), pedal.nodes.end(), node) - pedal.nodes.begin());
  pedal.knobs.at(0).position = std::log(1 + 80 * drive_ohms / 500e3) / std::log(81);
  pedal.knobs.at(1).position = tone_share;
  return {pedal, {.sample_rate = rate}};
}

}  // namespace

TEST_CASE("the overdrive's small-signal response matches ngspice across its knobs") {
  const float drive = GENERATE(0.F, 0.5F, 1.F);
  const auto [tone, level] = GENERATE(table<float, float>({{0, 1}, {0.3F, 0.1F}, {0.5F, 0.5F}, {1, 0.8F}}));
  const OverdriveSettings knobs{true, drive, tone, level};
  const auto spice = ngspice(deck(knobs, "AC 1"), "ac oct 1 80 10240", {"vdb(out)"});
  REQUIRE(spice.scale.size() == 8);
  Overdrive pedal(rate);
  for (std::size_t i = 0; i < spice.scale.size(); ++i) {
    CAPTURE(drive, tone, level, spice.scale[i]);
    CHECK_THAT(gain_db(pedal, knobs, spice.scale[i], 1e-4) - db(unit_gain), WithinAbs(spice.columns[0][i], 0.2));
  }
}

TEST_CASE("the overdrive's harmonics match ngspice across its knobs") {
  const auto [drive, tone] = GENERATE(table<float, float>({{0, 0.5F}, {0.5F, 0}, {0.8F, 0.8F}, {1, 1}}));
  const double volts = GENERATE(0.12, 0.5);  // A hard note, and a big chord.
  const OverdriveSettings knobs{true, drive, tone, 0.5F};
  const auto spice = ngspice(deck(knobs, "SIN(0 " + std::to_string(volts) + " 440)"), "tran 5u 50m 0 4u", {"v(out)"});
  const Audio reference(spice.columns[0].begin(), spice.columns[0].end());
  Overdrive pedal(rate);
  const Audio out = play(pedal, knobs, sine(440, volts / Overdrive::input_volts_per_unit, 0.05, rate));
  for (const double hz : {440, 1320, 2200, 3080}) {
    CAPTURE(drive, tone, volts, hz);
    CHECK_THAT(db(amplitude_at(between(out, rate, 0.025), hz, rate) / Overdrive::output_units_per_volt),
               WithinAbs(db(amplitude_at(between(reference, 200000, 0.025), hz, 200000)), 0.2));
  }
}

TEST_CASE("the clipping stage gives its check figures for 0.1 V at 440 Hz") {
  const auto [drive_ohms, fundamental_volts, third_volts] =
      GENERATE(table<double, double, double>({{0, 0.444, 0.0527}, {250e3, 0.517, 0.120}, {500e3, 0.522, 0.124}}));
  Audio volts = sine(440, 0.1, 0.1, rate);
  probed_at("clipped", drive_ohms, 0.5).process(volts.data(), static_cast<int>(volts.size()));
  CHECK_THAT(db(amplitude_at(between(volts, rate, 0.05), 440, rate)), WithinAbs(db(fundamental_volts), 0.1));
  CHECK_THAT(db(amplitude_at(between(volts, rate, 0.05), 1320, rate)), WithinAbs(db(third_volts), 0.1));
}

TEST_CASE("the tone stage gives its check figures") {
  const auto [tone_share, figures_db] = GENERATE(table<double, std::array<double, 3>>(
      {{0, {-1.1, -9.6, -20.0}}, {0.5, {-0.9, -4.5, -16.1}}, {1, {-0.8, 0.5, -3.5}}}));
  constexpr std::array<double, 3> frequencies_hz{100, 1000, 5000};
  const auto before = probed_at("clipped", 0, tone_share).response(frequencies_hz);
  const auto after = probed_at("toned", 0, tone_share).response(frequencies_hz);
  for (std::size_t i = 0; i < frequencies_hz.size(); ++i) {
    CHECK_THAT(db(std::abs(after[i] / before[i])), WithinAbs(figures_db[i], 0.1));
  }
}

TEST_CASE("the overdrive's aliases stay under -60 dB at full drive") {
  // Aliases of exactly 1 kHz would hide on its harmonics.
  const double hz = GENERATE(1009., 997.);
  const double amplitude = GENERATE(0.25, 1.);
  const float tone = GENERATE(0.5F, 1.F);
  Overdrive pedal(rate);
  const Audio out = play(pedal, OverdriveSettings{true, 1, tone, 1}, sine(hz, amplitude, 0.45, rate));
  CAPTURE(hz, amplitude, tone);
  CHECK(alias_db(between(out, rate, 0.1), hz, rate) < -60);
}
