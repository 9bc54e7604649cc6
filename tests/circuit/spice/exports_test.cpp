#include <algorithm>
#include <cmath>
#include <map>
#include <string>

#include "circuit/diagnosis.hpp"
#include "circuit/spice/decks.hpp"
#include "support/catch.hpp"

// What schematic editors put into their decks, and what their users leave there.
using namespace reedbar;
using namespace reedbar::test;

namespace {

const std::string pad_of_6_db = "R1 in out 1k\nR2 out 0 1k\n";
const std::string input_at_half_supply = "C1 in p 1u\nRa vcc p 1meg\nRb p 0 1meg\n";

Audio answer_to(const circuit::Circuit& circuit, double volts) {
  circuit::Simulator simulator(circuit, {});
  return play(simulator, sine(100, volts, 0.02, rate));
}

}  // namespace

TEST_CASE("the op-amps of LTspice's and KiCad's own libraries need no file, and give no warning") {
  const std::string feedback = "V1 vcc 0 9\nV2 vee 0 -9\nR1 m 0 1k\nR2 out m 99k\n";
  const std::string kicad =
      ".include \"/usr/share/kicad/symbols/Simulation_SPICE.sp\"\n@ POLE=10 GAIN=100k VOFF=0 ROUT=10";
  for (const std::string& lines : {
           std::string(
               ".lib UniversalOpAmp2.lib\nX§U1 in m vcc vee out level2 Avol=1Meg GBW=1Meg Slew=10Meg Ilimit=25m "
               "Rail=0 Vos=0 En=0 Enk=0 In=0 Ink=0 Rin=500Meg ;§pnba In+)In-)V+)V-)OUT"),
           std::string(".lib UniversalOpamps2.sub\nXU1 in m vcc vee out level.2 Avol=1Meg GBW=1Meg phimargin=45"),
           with_word(kicad, "XU1 in m vcc vee out kicad_builtin_opamp"),
           with_word(kicad, "XU1 a a in vee a m out vcc kicad_builtin_opamp_dual"),
           with_word(kicad, "XU1 a a in vcc a b b c c b vee c m out kicad_builtin_opamp_quad"),
       }) {
    INFO(lines);
    const circuit::Netlist netlist = read_driven(feedback + lines);
    CHECK(all_warnings(netlist).empty());
    CHECK_THAT(gain_db(netlist.circuit, 100), WithinAbs(40, 0.02));
    CHECK_THAT(gain_db(netlist.circuit, 10000), WithinAbs(37, 0.05));  // 1 MHz over a gain of 100.
    CHECK_THAT(std::ranges::max(answer_to(netlist.circuit, 0.11)), WithinAbs(9, 0.1));
  }
  const auto with_offset = read_driven(feedback + "XU1 in m vcc vee out kicad_builtin_opamp");
  CHECK_THAT(resting_volts(with_offset.circuit), WithinAbs(-1, 0.01));
}

TEST_CASE("Qucs's functions, tolerances and parameters that are never declared give -6 dB, with no warning") {
  for (const std::string lines : {
           ".INCLUDE \"/usr/share/qucs-s/ngspice_mathfunc.inc\"\nR1 in out {1k*limexp(0)*step(2)}\nR2 out 0 1k",
           "R1 in out {mc(1k,0.05)}\nR2 out 0 {agauss(1k,10,3)*(1+flat(0.1))}",
           "X1 in out pad Ohms=1k\n.subckt pad a b\nR1 a b {2*ohms/2}\nR2 b 0 1k\n.ends",
       }) {
    INFO(lines);
    const circuit::Netlist netlist = read_driven(lines);
    CHECK_THAT(gain_db(netlist.circuit), WithinAbs(db(0.5), 0.001));
    CHECK(all_warnings(netlist).empty());
  }
  CHECK_THAT(all_warnings(read_driven("X1 in out pad ohm=1k\n.subckt pad a b ohms=1\nR1 a b {ohms}\nR2 b 0 1\n.ends")),
             says("declares no parameter 'ohm'"));
}

TEST_CASE("a parameter that only .step defines is a knob, and starts halfway") {
  for (const auto& [step, top_ohms] : std::map<std::string, double>{
           {"param R 500 1500 100", 1500}, {"dec param R 100 10k 3", 1e4}, {"param R list 470 1k 4.7k", 4700}}) {
    INFO(step);
    const circuit::Circuit pedal = read_driven("R1 in out {R}\nR2 out 0 1k\n.step " + step).circuit;
    REQUIRE(knob_names(pedal) == "R");
    CHECK_THAT(gain_db(pedal), WithinAbs(db(0.5), 0.01));
    CHECK_THAT(gain_db(turned(pedal, 0, 1)), WithinAbs(db(1000 / (1000 + top_ohms)), 0.01));
  }
}

TEST_CASE("KiCad's dual pot is one knob") {
  const circuit::Circuit pedal = read_driven("XLevel in a 0 b out 0 pot_dual Rtot=10k wpos=0.5\nE1 b 0 a 0 1").circuit;
  REQUIRE(knob_names(pedal) == "Level");
  CHECK_THAT(gain_db(turned(pedal, 0, 0.1)), WithinAbs(-40, 0.02));
}

TEST_CASE("a supply that ramps up is on from the start, and any other wave still moves") {
  const auto follower = [](const std::string& supply) {
    return read_driven("V1 vcc 0 " + supply + "\nXU1 p out vcc 0 out TL072\n" + input_at_half_supply).circuit;
  };
  for (const std::string supply :
       {"PWL(0 0 10m 9)", "PWL(0 0 1m 0 2m 9 5 9)", "PULSE(0 9 0 1m)", "PULSE(0 9 0 1m 1m 100 200)"}) {
    INFO(supply);
    CHECK_THAT(resting_volts(follower(supply)), WithinAbs(4.5, 0.001));
    CHECK_THAT(std::ranges::max(answer_to(follower(supply), 1)), WithinAbs(1, 0.02));
  }
  for (const std::string wave :
       {"PWL(0 0 5 9)", "PWL(0 0 0.1 9 0.2 4)", "PWL(0 0 0.1 9 0.2 0)", "PULSE(0 9 0 0 0 1 2)"}) {
    INFO(wave);
    CHECK(follower(wave).waves.size() == 1);
  }
}

TEST_CASE("a zener that is not defined breaks down at the voltage in its part number") {
  for (const auto& [name, volts] : std::map<std::string, double>{
           {"BZX84C5V1", 5.1}, {"BZX79-C12", 12}, {"TFZ9_1B", 9.1}, {"UMZ5_1N", 5.1}, {"D1N4735A", 6.2}}) {
    INFO(name);
    const circuit::Netlist netlist = read_driven("C1 in out 1n\nI1 0 out 5m\nD1 0 out " + name);
    CHECK_THAT(resting_volts(netlist.circuit), WithinAbs(volts, 0.03));
    CHECK_THAT(all_warnings(netlist), says("is not defined, so a zener of"));
  }
  for (const std::string name : {"BZX84C", "1N4799", "TFZ1"}) {
    CHECK_THROWS_WITH(read_driven("R1 in out 1k\nD1 0 out " + name), says("neither defined nor built in"));
  }
}

TEST_CASE("a test signal that is a formula gives way to the audio, and one that cannot is warned of") {
  const circuit::Circuit replaced = read_deck("Bin in 0 V=sin(2*pi*440*time)\n" + pad_of_6_db).circuit;
  CHECK_THAT(peak(answer_to(replaced, 0.1)), WithinAbs(0.05, 0.001));

  const auto findings = [](const std::string& lines) {
    const circuit::Circuit pedal = read_deck(lines + "\n" + pad_of_6_db).circuit;
    return circuit::diagnose(pedal, {pedal, {}});
  };
  CHECK_THAT(findings("V1 in a SIN(0 1 440)\nV2 a 0 SIN(0 1 660)").at(0), says("'V2' is not the input"));
  CHECK(findings("V1 in 0 SIN(0 1 440)\nV2 a 0 SIN(0 1 660)\nR3 a 0 1k").empty());
  CHECK(findings("V1 in a SIN(0 1 440)\nV2 a 0 SIN(0 1 5)").empty());
}

TEST_CASE("a deck with no ground is told so") {
  CHECK_THAT(all_warnings(read_deck("V1 in com AC 1\nR1 in out 1k\nR2 out com 1k")), says("no part touches ground"));
}
