#include <algorithm>
#include <cmath>

#include "circuit/diagnosis.hpp"
#include "circuit/netlist/catalogue.hpp"
#include "circuit/spice/decks.hpp"
#include "support/catch.hpp"

// What our own language has beyond the simple laws, and the slips that `check` explains.
using namespace reedbar;
using namespace reedbar::test;

namespace {

std::string all_that_check_says(const std::string& parts) {
  circuit::Netlist netlist = circuit::read_netlist(".input in\n.output out\n" + parts, "t.ped");
  for (const std::string& line : circuit::diagnose(netlist.circuit, {netlist.circuit, {}})) {
    netlist.warnings.push_back(line);
  }
  return all_warnings(netlist);
}

std::string common_emitter(const std::string& supply, const std::string& transistor) {
  return "V1 vcc 0 " + supply + "\nC1 in b 1u\nR1 vcc b 470k\nR2 b 0 56k\nR3 vcc out 6.8k\nR4 e 0 680\n" + transistor;
}

}  // namespace

TEST_CASE("our own language has parameters, formulas, subcircuits and controlled sources") {
  for (const std::string parts : {
           ".param top=1M\nR1 in out {top}\nR2 out 0 {2 * 500k}",
           ".subckt pad a b foot=1\nR1 a b 1k\nR2 b 0 {foot}\n.ends\nX1 in out pad foot=1k",
           "E1 out 0 in 0 0.5",
           "B1 out 0 V={tanh(v(in)) / 2}",
           "R1 in out 1k\n.spice\nR2 out 0 1e6M\n.endspice",
           ".param foot=1k\n.knob foot 100 10k log\nR1 in out 1k\nR2 out 0 {foot}",
       }) {
    INFO(parts);
    CHECK_THAT(gain_db(wired(parts)), WithinAbs(-6.0206, 0.001));
  }
}

TEST_CASE("a model that release 1.0 had keeps its simple law, unless the netlist asks for the full one") {
  // At a gain of 1000, 3 MHz of gain-bandwidth puts a pole at 3 kHz.
  const std::string stage = "OP1 out in m TL072\nR1 out m 999k\nR2 m 0 1k\n";
  CHECK_THAT(gain_db(wired(stage), 3000), WithinAbs(60, 0.1));
  CHECK_THAT(gain_db(wired(stage + ".models full"), 3000), WithinAbs(57, 0.1));
  CHECK_THAT(gain_db(wired(stage + ".model TL072 OP gain=200k gbw=3meg"), 3000), WithinAbs(57, 0.1));

  const std::string zener = "V1 a 0 9\nR1 a out 1k\nD1 0 out z\nC1 in out 1n\n.model z D bv=5 ibv=4m\n";
  CHECK_THAT(resting_volts(wired(zener)), WithinAbs(9, 0.01));
  CHECK_THAT(resting_volts(wired(zener + ".models full")), WithinAbs(5, 0.01));
}

TEST_CASE("a named part is of its own kind, whatever letter the schematic gives it") {
  CHECK_THAT(gain_db(wired(common_emitter("-9", "Q1 out b e 2N5087"))), WithinAbs(19.2, 0.3));
  CHECK(wired("V1 d 0 9\nQ1 d in out 2N5458\nR1 out 0 10k").jfets.size() == 1);
  CHECK(wired("R1 in out 10k\nCR1 out 0 1N4148").diodes.size() == 1);
  CHECK_THAT(gain_db(wired("U1 out in out LM308")), WithinAbs(0, 0.001));
  // The netlist's own model comes before the built-in subcircuit of that name, whose pins are in another order.
  CHECK_THAT(gain_db(wired("X1 out in out opamp\n.model opamp OP")), WithinAbs(0, 0.001));
}

TEST_CASE("built-in parts have their data sheets' figures") {
  const auto volts_at = [](const std::string& lines) {
    return resting_volts(read_driven("C1 in out 1p\n" + lines).circuit);
  };
  for (const auto& [name, volts] :
       std::map<std::string, double>{{"1N4148", 0.58}, {"1N34A", 0.31}, {"BAT41", 0.38}, {"LED", 1.7}}) {
    INFO(name);
    CHECK_THAT(volts_at("I1 0 out 1m\nD1 out 0 " + name), WithinAbs(volts, 0.02));
  }
  CHECK_THAT(volts_at("I1 0 out 49m\nD1 0 out 1N4733"), WithinAbs(5.1, 0.05));

  const std::string milliamperes = "V1 a 0 0\nH1 out 0 V1 -1k\n";
  CHECK_THAT(volts_at(milliamperes + "V2 d a 15\nJ1 d 0 0 2N5458"), WithinRel(6, 0.05));
  CHECK_THAT(volts_at(milliamperes + "V2 c a 5\nI1 0 b 2u\nQ1 c b 0 2N5088"), WithinRel(1, 0.1));
  const auto plate_milliamperes = [&](const std::string& tube, const std::string& screen, const std::string& grid) {
    return volts_at(milliamperes + "V2 p a 250\nV3 s 0 " + screen + "\nV4 g 0 " + grid + "\nP1 p g 0 s " + tube);
  };
  CHECK_THAT(plate_milliamperes("EF86", "140", "-2"), WithinRel(3, 0.05));
  CHECK_THAT(plate_milliamperes("EL84", "250", "-7.3"), WithinRel(48, 0.05));
  CHECK_THAT(plate_milliamperes("6V6", "250", "-12.5"), WithinRel(45, 0.05));
}

TEST_CASE("every built-in model is read without a warning") {
  for (const circuit::Card& model : circuit::catalogue().models) {
    const std::string name(model.words[1].text);
    INFO(name);
    CHECK(all_warnings(read_with_divider(".model mine " + name + "\n.models full")).empty());
  }
  CHECK(circuit::catalogue().models.size() >= 60);
}

TEST_CASE("a resistor can follow a voltage") {
  const std::string cell = "R1 in out 10k\nR2 out 0 {1meg / (1 + 99 * v(light))}\nV1 light 0 ";
  CHECK_THAT(gain_db(wired(cell + "0")), WithinAbs(db(100 / 101.0), 0.001));
  CHECK_THAT(gain_db(wired(cell + "1")), WithinAbs(db(0.5), 0.001));
}

TEST_CASE("a swept delay bends the pitch by the rate at which its time changes") {
  // The time goes from 5 to 15 ms and back in each second: 2 % each way.
  circuit::Simulator simulator =
      simulator_for("LFO sweep 1 triangle\nDELAY d in out 10m sweep depth=0.5 mix=1\nR1 out 0 1k");
  const Audio out = play(simulator, sine(1000, 0.1, 1, rate));
  const auto [low, high] = std::minmax({frequency_near(between(out, rate, 0.05, 0.2), 1000, rate),
                                        frequency_near(between(out, rate, 0.55, 0.7), 1000, rate)});
  CHECK_THAT(low, WithinAbs(980, 1));
  CHECK_THAT(high, WithinAbs(1020, 1));
}

TEST_CASE("a slow oscillator swings within a second, and an amplifier starts in silence") {
  circuit::Simulator oscillator = simulator_for(
      "V1 vcc 0 9\nR1 vcc out 12k\nR2 out b 1.8M\nQ1 out b 0 2N5089\nC1 out x 680n\nR3 x 0 18k\nC2 x y 680n\nR4 y 0 "
      "18k\n"
      "C3 y b 680n\nR5 in 0 1M");
  const auto [least, most] = std::ranges::minmax(play(oscillator, Audio(48000)));
  CHECK(most - least > 6);

  circuit::Simulator amplifier = simulator_for(common_emitter("9", "Q1 out b e 2N3904"));
  CHECK(peak(play(amplifier, Audio(4800))) < 1e-5);
}

TEST_CASE("a slip that would be misread in silence is explained") {
  const std::string tube = "V1 hv 0 300\nR1 in g 33k\nR2 hv p 220k\nR3 k 0 2.2k\nC1 p out 10n\nR4 out 0 470k\n";
  const std::string battery = "V1 vcc 0 9\nR1 vcc p 1M\nR2 p 0 1M\nC1 in p 1u\nOP1 out p out TL072";
  for (const auto& [parts, advice] : std::map<std::string, std::string>{
           {"C1 in p 1u\nR1 p 0 1M\nU1 p m out 4558\nR2 out m 47k\nR3 m 0 4.7k", "The pin order is out, plus, minus"},
           {tube + "T1 g p k 12AX7", "the pin order is plate, grid, cathode"},
           {battery, "add 'vneg=1.5 vpos=7.5'"},
           {"R1 in out 1k\nR2 out x 1k\nC1 x in 1n", "no part touches ground"},
           {"LDR1 in out 5k\nR1 out 0 1k", "for a resistor write 'RLDR1 in out 5 kΩ'"},
           {"C1 in out 1p\nR1 out 0 1k", "the gain is near zero; look for a break"},
           {"POT1 0 out in 2m", "'POT1' is only 2 mΩ"},
       }) {
    INFO(parts);
    CHECK_THAT(all_that_check_says(parts), says(advice));
  }
  CHECK_THROWS_WITH(wired("LDR1 in out 1M"), says("for a resistor write"));
  for (const std::string& parts :
       {tube + "T1 p g k 12AX7", battery + " vneg=1.5 vpos=7.5", std::string("B1 out 0 V={4*v(in)*v(in)}")}) {
    CHECK(all_that_check_says(parts).empty());
  }
}

TEST_CASE("a state-variable filter rests between its rails, whatever its values") {
  for (const std::string ohms : {"4.7k", "10k", "22k", "33k", "68k", "130k", "220k"}) {
    for (const std::string op_amp : {" TL072\n", " 4558\n", " LM308\n"}) {
      INFO(ohms << op_amp);
      const std::string parts = "R1 in sum 22k\nR2 out sum 22k\nR3 high sum 22k\nR4 band damp 97k\nR5 damp 0 10k\n" +
                                with_word("R6 high a @\nC1 a band 4.7n\nR7 band b @\nC2 b out 4.7n\n", ohms) +
                                with_word("OP1 high damp sum@OP2 band 0 a@OP3 out 0 b@", op_amp);
      CHECK_THAT(resting_volts(wired(parts + "V1 bias 0 1\nR8 bias sum 22k")), WithinAbs(-1, 0.01));
      CHECK_THAT(gain_db(wired(parts), 1), WithinAbs(0, 0.01));
    }
  }
}
