// What is easy to read in a way that its simulator does not.
#include <map>
#include <string>

#include "circuit/diagnosis.hpp"
#include "circuit/spice/decks.hpp"
#include "support/catch.hpp"
#include "support/ngspice.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

/// 5 V on the node `s`, and a load on `out`.
const std::string dc_bench = "Vs s 0 5\nRs s 0 1k\nRi in out 1meg\nRl out 0 1k\n";

double volts_on_bench(const std::string& lines) { return resting_volts(read_driven(dc_bench + lines).circuit); }

std::string warnings_on_bench(const std::string& lines) { return all_warnings(read_driven(dc_bench + lines)); }

void check_bias_with_ngspice(const std::string& lines) {
  INFO(lines);
  const std::string deck = "Vin in 0 0\n.options tnom=27 reltol=1e-5\n" + dc_bench + lines;
  CHECK_THAT(volts_on_bench(lines), WithinAbs(ngspice(deck, "op", {"v(out)"}).columns[0][0], 0.001));
}

}  // namespace

TEST_CASE("chained powers, remainders, halves and the ends of pwl() are ngspice's", "[long]") {
  for (const char* const formula : {"2^3^2/10", "2**-1*3", "-7%3", "nint(2.5)+nint(-0.5)+nint(3.5)+nint(0.6)"}) {
    check_bias_with_ngspice(with_word(".param a={@}\nE1 out 0 s 0 {a/5}", formula));
  }
  for (const char* const formula : {"2^v(s)^0.5", "pwl(v(s),0,0,1,1,2,3)", "pwl(-v(s),0,0,1,0.5,2,3)"}) {
    check_bias_with_ngspice(with_word("B1 out 0 V=@", formula));
  }
}

TEST_CASE("a negative number's root and if() are as LTspice's manual has them, and a comment changes no power") {
  CHECK_THAT(volts_on_bench("B1 out 0 V=(1-v(s))**1.5+pow(v(s)-1,0.5)\n.backanno"), WithinAbs(2, 1e-6));
  CHECK_THAT(volts_on_bench("B1 out 0 V=(1-v(s))**1.5"), WithinAbs(8, 1e-6));
  CHECK_THAT(volts_on_bench("B1 out 0 V=if(v(s)/20,1,2)+if(-v(s),10,20)+if(v(s),100,200)"), WithinAbs(122, 1e-6));
  CHECK_THAT(volts_on_bench("* PSpice calls it pwrs\nB1 out 0 V=pwr(-v(s),1)"), WithinAbs(-5, 1e-6));
}

TEST_CASE("of two definitions with one name the first counts, with a warning", "[long]") {
  for (const std::string lines : {".subckt x a b\nR1 a b 1k\n.ends\n.subckt X a b\nR1 a b 9k\n.ends\nX1 s out x",
                                  ".model x D(is=1f)\n.model X D(is=1u)\nD1 s out x"}) {
    check_bias_with_ngspice(lines);
    CHECK_THAT(warnings_on_bench(lines), says("'X' is defined more than once"));
  }
  CHECK(warnings_on_bench(".model x D(is=1f)\n.model X d IS=1f\nD1 s out x").empty());
}

TEST_CASE("a file that two subcircuits include is in both") {
  const auto volts_with = [](const std::string& lines) {
    const auto folder =
        folder_of({{"r.inc", "R1 a b 2k"},
                   {"d.inc", ".model 1N4148 D(is=1m)"},
                   {"all.lib", ".subckt used a b\n.inc r.inc\n.ends\n.subckt idle a b\n.inc r.inc\n.ends"}});
    const std::string deck = "*\nVin in 0 AC 1\n" + dc_bench + lines;
    return resting_volts(circuit::read_netlist(circuit::bundle_netlist(deck, "t.cir", folder), "t.cir").circuit);
  };
  const std::string two = ".subckt u a b\n@\n.ends\n.subckt w a b\n@\n.ends\nX1 s x u\nX2 x out w";
  CHECK_THAT(volts_with(with_word(two, ".inc r.inc")), WithinAbs(1, 0.001));
  CHECK_THAT(volts_with(with_word(two, ".inc d.inc\nD1 a b 1N4148")),
             WithinAbs(volts_on_bench(".model d D(is=1m)\nD1 s x d\nD2 x out d"), 1e-6));
  CHECK_THAT(volts_with(".lib all.lib\nX1 s out used"), WithinAbs(5.0 / 3, 0.002));
}

TEST_CASE("a switch that becomes a knob keeps its resistances", "[long]") {
  for (const char* const model : {"ron=1k roff=20k vt=2", "ron=20k roff=1k vt=2", "ron=300 roff=5k vt=2 vh=1"}) {
    const std::string lines = with_word("S1 s out c 0 sw\n.model sw SW(@)\nVc c 0 ", model);
    for (const char* const volts : {"0", "2.5", "5"}) check_bias_with_ngspice(lines + volts);
    const circuit::Circuit off = read_driven(dc_bench + lines + "0").circuit;
    CHECK_THAT(resting_volts(turned(off, 0, 1)), WithinAbs(volts_on_bench(lines + "5"), 1e-6));
  }
  // Halfway along a smooth band, the resistance is the geometric mean.
  CHECK_THAT(volts_on_bench("S1 s out c 0 sw\n.model sw VSWITCH(ron=10 roff=100k von=2 voff=0)\nVc c 0 1"),
             WithinAbs(2.5, 0.002));
  CHECK_THAT(warnings_on_bench("S1 s out in 0 sw\n.model sw SW(vt=1 vh=0.5)"), says("without its hysteresis"));
}

TEST_CASE("a part's own warmth, a diode's js and the losses of copies count", "[long]") {
  check_bias_with_ngspice("D1 s out d dtemp=60\n.model d D");
  check_bias_with_ngspice("Q1 s s out q dtemp=-40\n.model q NPN");
  check_bias_with_ngspice("D1 s out d\n.model d D(js=1u)");
  CHECK_THAT(volts_on_bench("L1 s out 1m Rser=4k m=4"), WithinAbs(2.5, 0.002));
}

TEST_CASE("a capacitor from LTspice's catalogue has its series inductance") {
  const auto netlist = read_driven("C1 in out 1 Rser=0 Lser=0.159155 mfg=\"Acme\"\nR1 out 0 1k\nC2 in 0 1u Lser=0");
  CHECK_THAT(gain_db(netlist.circuit), WithinAbs(-3.01, 0.01));
  CHECK(all_warnings(netlist).empty());
}

TEST_CASE("a time with a plus sign in a PWL counts from the corner before") {
  const circuit::Circuit deck = read_driven("V1 a 0 PWL(0 1 +10m 3 +10m +1)\nR1 in out 1k\nR2 a out 1k").circuit;
  circuit::Simulator simulator(deck, {});
  Audio out(960);
  simulator.process(out.data(), 960);
  CHECK_THAT(out[720], WithinAbs(1, 0.02));
}

TEST_CASE("what would change the sound and is not played is warned of") {
  for (const auto& [lines, message] : std::map<std::string, std::string>{
           {"R1 s out 2M2", "M is milli"},
           {"R1 s out 1MOhm", "M is milli"},
           {"R1 s out 1M\u03A9", "M is milli"},
           {".options scale=1u", "the option 'scale' is ignored"},
           {".options reltol=1m rshunt=1k", "the option 'rshunt' is ignored"},
           {"V1 a 0 SINE(0 1 5 0 0 0 3)\nR1 a out 1k", "'V1' goes on for ever"},
           {"V1 a 0 PULSE(0 1 0 1m 1m 0.1 0.2 3)\nR1 a out 1k", "'V1' goes on for ever"},
           {"D1 s out d\n.model d D(Ron=1 Cjo=4p mfg=Acme)", "idealised diode, so ignored: cjo"},
       }) {
    INFO(lines);
    CHECK_THAT(warnings_on_bench(lines), says(message));
  }
  CHECK(warnings_on_bench("R1 s out 1Meg\nR2 s out 100m\nR3 s out 1MEGOHM").empty());
}

TEST_CASE("any of its five keys makes a diode LTspice's idealised one") {
  CHECK_THAT(volts_on_bench("D1 s out d\n.model d D(Ron=1k)"), WithinAbs(2.5, 0.002));
  CHECK_THAT(volts_on_bench("D1 s out d m=2\n.model d D(Ron=2k Vfwd=1)"), WithinAbs(2, 0.002));
  CHECK_THAT(volts_on_bench("D1 out s d\n.model d D(Vrev=3)"), WithinAbs(1.998, 0.001));
}

TEST_CASE("advice on a deck's pins gives SPICE's order, and not that of our own language") {
  const std::string split = "V1 p 0 9\nV2 n 0 -9\nR1 out m 47k\nR2 m 0 4.7k\nR3 in 0 1meg\n";
  const std::string tube = "V1 hv 0 300\nR1 in g 33k\nR2 hv p 220k\nR3 k 0 2.2k\nC1 p out 10n\nR4 out 0 470k\n";
  for (const auto& [lines, advice] : std::map<std::string, std::string>{
           {split + "X1 out in m p n TL072", "its pins are plus, minus, V+, V-, out"},
           {split + "X1 in m n p out TL072", "too little supply to work, -18.0 V from V+ to V-"},
           {split + "X1 out in m TL072", "The pin order is plus, minus, out"},
           {tube + "T1 p g k 12AX7", "the pin order is grid, plate, cathode"},
           {tube + "X1 g p k 12AX7", "the pin order is plate, grid, cathode"},
       }) {
    INFO(lines);
    const circuit::Circuit deck = read_driven(lines).circuit;
    std::string warnings;
    for (const std::string& warning : circuit::diagnose(deck, {deck, {}})) warnings += warning + "\n";
    CHECK_THAT(warnings, says(advice));
  }
}
