#include "effects/tube/triode_stage.hpp"

#include <array>
#include <cmath>
#include <string>

#include "circuit/koren.hpp"
#include "support/catch.hpp"
#include "support/ngspice.hpp"
#include "support/signal.hpp"

using namespace reedbar;
using namespace reedbar::test;
using effects::tube::TriodeStage;

namespace {

constexpr double stage_rate = 192000;

struct Tube {
  circuit::TriodeModel model;
  const char* spice_parameters;  // Typed again from the published table.
};

const std::array tubes{
    Tube{circuit::triode_12ax7, "mu=100 ex=1.4 kg1=1060 kp=600 kvb=300 vct=0 cgp=2.4p cpk=0.9p"},
    Tube{circuit::triode_5751, "mu=84.75 ex=1.291 kg1=1137.3 kp=415.4 kvb=1515.2 vct=0.4 cgp=2.4p cpk=0.9p"},
    Tube{circuit::triode_12at7, "mu=60 ex=1.35 kg1=460 kp=300 kvb=300 vct=0 cgp=2.2p cpk=1p"},
    Tube{circuit::triode_12au7, "mu=21.5 ex=1.3 kg1=1180 kp=84 kvb=300 vct=0 cgp=2.2p cpk=1p"},
};

std::string deck(const Tube& tube, const std::string& source) {
  return std::string(".param ") + tube.spice_parameters + "\nVIN in 0 " + source + R"(
VB supply 0 300
RS in a 1k
CC a b 22n
RL b 0 1meg
RG b g 68k
RA supply p 100k
RK k 0 1.5k
CK k 0 22u
BE e 0 V=v(p,k)/kp*ln(1+exp(kp*(1/mu+(v(g,k)+vct)/sqrt(kvb+v(p,k)*v(p,k)))))
BP p k I=2*pwr(uramp(v(e)),ex)/kg1
RGI g d 2k
DG d k DX
CGK g k 2.3p
CGP g p {cgp}
CPK p k {cpk}
.model DX D(is=1n rs=1)
.nodeset v(p)=150 v(k)=2
.options reltol=1e-5)";
}

Audio amplified(TriodeStage stage, Audio volts, double rail_volts = 300) {
  for (float& sample : volts) sample = static_cast<float>(stage.step(sample, rail_volts));
  return volts;
}

}  // namespace

TEST_CASE("a triode stage rests where ngspice's does") {
  const Tube tube = GENERATE(from_range(tubes));
  const auto spice = ngspice(deck(tube, "0"), "op", {"v(p)", "v(k)"});
  const TriodeStage stage({.tube = tube.model}, stage_rate);
  CHECK_THAT(stage.resting_plate_volts(), WithinAbs(spice.columns[0][0], 0.01));
  CHECK_THAT(stage.resting_cathode_volts(), WithinAbs(spice.columns[1][0], 0.001));
  CHECK(peak(amplified(stage, Audio(20000))) < 1e-6);
}

TEST_CASE("a triode stage has ngspice's gain, from the coupling capacitor's corner to the Miller effect's") {
  const Tube tube = GENERATE(from_range(tubes));
  const auto spice = ngspice(deck(tube, "0 AC 1"), "ac dec 1 10 10k", {"vdb(p)"});
  const TriodeStage stage({.tube = tube.model}, stage_rate);
  REQUIRE(spice.scale.size() == 4);
  for (std::size_t i = 0; i < spice.scale.size(); ++i) {
    const double hz = spice.scale[i];
    const Audio out = amplified(stage, sine(hz, 0.01, 0.1 + 9 / hz, stage_rate));
    CAPTURE(tube.spice_parameters, hz);
    CHECK_THAT(db(amplitude_at(between(out, stage_rate, 0.1), hz, stage_rate) / 0.01),
               WithinAbs(spice.columns[0][i], 0.15));
  }
  CHECK_THAT(db(stage.gain()), WithinAbs(spice.columns[0][2], 0.1));
}

TEST_CASE("a triode stage has ngspice's harmonics, clean and driven into grid current") {
  const Tube tube = GENERATE(from_range(tubes));
  const double volts = GENERATE(0.5, 6.);
  const auto spice = ngspice(deck(tube, "SIN(0 " + std::to_string(volts) + " 1k)"), "tran 5u 30m 0 2u", {"v(p)"});
  const Audio reference(spice.columns[0].begin(), spice.columns[0].end());
  const Audio out = amplified(TriodeStage({.tube = tube.model}, stage_rate), sine(1000, volts, 0.03, stage_rate));
  for (const double hz : {1000, 2000, 3000}) {
    CAPTURE(tube.spice_parameters, volts, hz);
    CHECK_THAT(db(amplitude_at(between(out, stage_rate, 0.015), hz, stage_rate)),
               WithinAbs(db(amplitude_at(between(reference, 200000, 0.015, 0.03), hz, 200000)), 0.2));
  }
}

TEST_CASE("the junction's table agrees with Newton's method") {
  const Tube tube = GENERATE(from_range(tubes));
  const auto [sample_rate, rail_volts, bound_db] = GENERATE(
      table<double, double, double>({{176400, 300, -80}, {192000, 300, -80}, {768000, 300, -65}, {192000, 210, -50}}));
  const TriodeStage stage({.tube = tube.model}, sample_rate);
  for (const double volts : {0.01, 0.5, 3., 30.}) {
    const Audio input = sine(441, volts, 0.01, sample_rate);
    Audio exact = input;
    TriodeStage plain = stage;
    for (float& sample : exact) sample = static_cast<float>(plain.step_exactly(sample, rail_volts));
    CAPTURE(tube.spice_parameters, sample_rate, rail_volts, volts);
    CHECK(difference_db(amplified(stage, input, rail_volts), exact) < bound_db);
  }
}

TEST_CASE("grid current charges the coupling capacitor, and the stage then recovers") {
  Audio input = sine(1000, 0.1, 0.4, stage_rate);
  for (std::size_t i = 0; i < 0.1 * stage_rate; ++i) input[i] *= 200;
  const TriodeStage stage({}, stage_rate);
  const Audio out = amplified(stage, input);
  const auto gain_at = [&](double seconds) {
    return amplitude_at(between(out, stage_rate, seconds, seconds + 0.01), 1000, stage_rate) / 0.1;
  };
  CHECK(gain_at(0.101) < 0.1 * stage.gain());
  CHECK_THAT(gain_at(0.38), WithinRel(stage.gain(), 0.01));
}
