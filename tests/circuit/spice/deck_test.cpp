#include <algorithm>
#include <cmath>

#include "circuit/spice/decks.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

const std::string halver = "R1 in out 1k\nR2 out 0 1k\n";
constexpr double half_db = -6.0206;

std::string repeated(const std::string& text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

double value_of_formula(const std::string& formula, const std::string& definitions = "") {
  return resting_volts(read_driven(definitions + "\nV1 a 0 {" + formula + "}\nR1 a out 1\nC1 in out 1p").circuit);
}

circuit::Netlist read_bundled(const std::string& lines, const std::map<std::string, std::string>& files) {
  const std::string deck = "A title\nVin in 0 AC 1\n" + lines + "\n";
  return circuit::read_netlist(circuit::bundle_netlist(deck, "t.cir", folder_of(files)), "t.cir");
}

}  // namespace

TEST_CASE("each way that SPICE has of writing a divider gives -6 dB, with no warning") {
  for (const std::string lines : {
           "R1 in out 1k $ ngspice's\nR2 out 0 1K ; PSpice's\n* a whole line",
           "r1 IN Mid 500\nR3 MID Out 0.5kOhm\nR2 OUT gnd 1e3",
           "R1 in out 1MEG\nR2 out 0 1000k",
           "R1 in out 4k7\nR2 out 0 4700",
           "R1 in\n+ out\n* between the pieces\n+ 1k\nR2 out 0 1k",
           "R1 in out {2k/2}\nR2 out 0 '500+500'",
           "R1 in out {a}\nR2 out 0 b\n.param a=1k b = {2 * a - 1k}",
           "R1 in out {twice(500)}\nR2 out 0 1k\n.func twice(x) {2*x}",
           "R1 in out 2k m=2\nR2 out 0 1k tc=0.001,0",
           "R1 in out 1k\nR2 out 0 1k\n.tran 1u 1m\n.ac dec 10 1 1k\n.options reltol=1e-4\n.op",
           "R1 in out 1k\n.control\nshell false\nR3 out 0 1\n.endc\nR2 out 0 1k",
           "R1 in out 1k\nR2 out 0 1k\n.end\nR3 out 0 1",
           "C1 in out 1 Rser=1k\nR2 out 0 1k",
           "X1 in out half\n.subckt half a b\nR1 a b 1k\nR2 b 0 1k\n.ends",
           ("X1 in out pad params: top=3k\n.subckt pad a b params: top=1 foot={top}\nX1 a b part r={top}\n"
            "X2 b 0 part r={foot}\n.subckt part a b r=1\nR1 a b {r}\n.ends part\n.ends pad"),
           ".global out\nX1 in half\n.subckt half a\nR1 a out 1k\nR2 out 0 1k\n.ends",
           "E1 out 0 in 0 0.5\nR1 out 0 1k",
           "G1 0 out in 0 0.5m\nR1 out 0 1k",
           "G1 0 out in 0 1e5\nR1 out 0 5u",
           "R1 in a 0\nR2 a b 1n\nR3 b out 1meg\nR4 out 0 1meg",
           "V1 in a 0\nR1 a 0 1k\nF1 0 out V1 0.5\nR2 out 0 1k",
           "V1 in a 0\nR1 a 0 1k\nH1 out 0 V1 500\nR2 out 0 1k",
           "E1 out 0 POLY(2) (in,0) (in,0) 0 0.2 0.3\nR1 out 0 1k",
           "E1 out 0 VALUE = { V(in) / 2 }\nR1 out 0 1k",
           "E1 out 0 TABLE {V(in)} = (-2,-1) (2,1)\nR1 out 0 1k",
           "B1 out 0 V = tanh(v(in)) / 2\nR1 out 0 1k",
           "L1 in a 400\nR1 a 0 1u\nL2 out 0 100\nK1 L1 L2 1\nR2 out 0 1meg",
       }) {
    INFO(lines);
    const circuit::Netlist netlist = read_driven(lines);
    CHECK_THAT(gain_db(netlist.circuit), WithinAbs(half_db, 0.001));
    CHECK(all_warnings(netlist).empty());
  }
}

TEST_CASE("a deck's first line is its title, and M is milli") {
  CHECK(read_driven(halver).circuit.title == "A title");
  const auto untitled = circuit::read_netlist("R9 out 0 1\nVin in 0 AC 1\n" + halver, "t.cir");
  CHECK_THAT(gain_db(untitled.circuit), WithinAbs(half_db, 0.001));
  CHECK_THAT(all_warnings(untitled), says("first line is its title"));

  const auto milli = read_driven("R1 in out 1M\nR2 out 0 1k");
  CHECK_THAT(gain_db(milli.circuit), WithinAbs(0, 0.001));
  CHECK_THAT(all_warnings(milli), says("t.cir:3:1: warning: 'R1' is only 1 mΩ"));
}

TEST_CASE("formulas have the usual order of operations, and the usual functions") {
  for (const auto& [formula, value] : std::map<std::string, double>{{"1+2*3", 7},
                                                                    {"-2**2", -4},
                                                                    {"2^3/4", 2},
                                                                    {"8/4/2", 1},
                                                                    {"1<2 && 3>=4 ? 5 : 6", 6},
                                                                    {"if(2==2, 1k, 0)/1meg", 0.001},
                                                                    {"limit(9, 0, 2) + min(1, 2) + max(1, 2)", 5},
                                                                    {"ln(exp(2)) + log10(1k) + sqrt(16)", 9},
                                                                    {"table(1.5, 1, 10, 2, 20)", 15},
                                                                    {"cos(pi) + abs(-3) + floor(1.7)", 3}}) {
    INFO(formula);
    CHECK_THAT(value_of_formula(formula), WithinAbs(value, 1e-6));
  }
}

TEST_CASE("a key that is unknown is warned of once, and changes nothing") {
  const auto netlist =
      read_driven(halver + "D1 0 out a\nD2 0 out b\n.model a D(shine=1)\n.model b D(shine=2 mfg=Acme)");
  REQUIRE(netlist.warnings.size() == 1);
  CHECK_THAT(netlist.warnings[0], says("not modelled, so ignored: shine"));
  CHECK_THAT(gain_db(netlist.circuit), WithinAbs(half_db, 0.001));
}

TEST_CASE("a transistor may have a substrate pin or an area, and an op-amp its supply pins") {
  const std::string stage =
      "V1 vcc 0 9\nC1 in b 1u\nR1 vcc b 470k\nR2 b 0 56k\nR3 vcc out 6.8k\nR4 e 0 680\nQ1 out b e ";
  const double plain_db = gain_db(read_driven(stage + "2N3904").circuit);
  CHECK_THAT(plain_db, WithinAbs(19.1, 0.3));  // 6.8k over 680 ohms and the emitter's own 60.
  for (const char* const rest : {"0 2N3904", "2N3904 area=1", "2N3904 1", "0 2N3904 1"}) {
    INFO(rest);
    CHECK(gain_db(read_driven(stage + rest).circuit) == plain_db);
  }

  circuit::Simulator follower(read_driven("V1 p 0 5\nV2 n 0 -3\nXU1 in out p n out TL072").circuit, {});
  const Audio out = play(follower, sine(100, 8, 0.02, rate));
  CHECK_THAT(std::ranges::max(out), WithinAbs(3.5, 0.05));
  CHECK_THAT(std::ranges::min(out), WithinAbs(-1.5, 0.05));
}

TEST_CASE("the input is found from the sources, and the output from the names") {
  for (const std::string lines : {
           "V1 a 0 SIN(0 1 440)\nR1 a out 1k\nR2 out 0 1k",
           "V1 a 0 wavefile=\"take.wav\"\nR1 a Vout 1k\nR2 Vout 0 1k",
           "V9 vcc 0 DC 9 AC 0\nV1 a 0 AC 1\nR1 a /Fuzz_Out 1k\nR2 /Fuzz_Out vcc 1k",
           "Vlfo g 0 SIN(0 1 5)\nV1 a 0 SIN(0 1 1k)\nR1 a out 1k\nR2 out g 1k",
           "V1 a 0 AC 1\nR1 a o 500\nR2 o out 500\nR3 out 0 1k",
           "R1 Input Output 1k\nR2 Output 0 1k",
           "V1 a 0 AC 1\nR1 a b 1k\nR2 b c 500\nR3 c 0 500\n.print ac vdb(b)",
           "* reedbar input a\n* reedbar output b\nR1 a b 1k\nR2 b out 500\nR3 out 0 500",
           ".subckt pedal 0 Vin Vout\nR1 Vin Vout 1k\nR2 Vout 0 1k\n.ends",
       }) {
    INFO(lines);
    CHECK_THAT(gain_db(read_deck(lines).circuit), WithinAbs(half_db, 0.001));
  }
  CHECK_THAT(resting_volts(read_deck("Vin in 0 SIN(3 1 440)\n" + halver).circuit), WithinAbs(1.5, 1e-6));
}

TEST_CASE("a doubt about the input or output lists the candidates, and a flag settles it") {
  const std::string two_of_each = "V1 a 0 AC 1\nV2 b 0 AC 1\nR1 a out1 1k\nR2 out1 out2 500\nR3 out2 b 500";
  CHECK_THROWS_WITH(read_deck(two_of_each), says("the input could be 'a' or 'b'"));
  CHECK_THROWS_WITH(read_deck(two_of_each, {"a", ""}), says("the output could be 'out1' or 'out2'"));
  CHECK_THAT(gain_db(read_deck(two_of_each, {"A", "OUT1"}).circuit), WithinAbs(half_db, 0.001));
  CHECK_THROWS_WITH(read_deck(two_of_each, {"a", "nowhere"}), says("'nowhere'"));
}

TEST_CASE("each usual form of a pot becomes a knob that runs the whole track") {
  for (const auto& [lines, name] : std::map<std::string, std::string>{
           {"ARV1 0 out in p\n.model p potentiometer(r=10k position=0.5)", "RV1"},
           {"R1 in out 5k\nR2 out 0 5k\n.wiper R1 R2 10k 0.5 \"Level\"", "Level"},
           {"R1 in out {10k*(1-vol)}\nR2 out 0 {10k*vol}\n.param vol=0.5", "vol"},
           {"R1 in out {10k-Rlow}\nR2 out 0 {Rlow}\n.param Rlow=5k", "Rlow"},
           {"XLevel in 0 out pot r=10k wiper=0.5\n.subckt pot 1 2 3\n.param w=limit(wiper,1u,0.999999)\n"
            "R1 1 3 {r*(1-w)}\nR2 3 2 {r*w}\n.ends",
            "Level"},
       }) {
    INFO(lines);
    const circuit::Circuit pedal = read_driven(lines).circuit;
    REQUIRE(knob_names(pedal) == name);
    CHECK_THAT(gain_db(pedal), WithinAbs(half_db, 0.001));
    CHECK_THAT(gain_db(turned(pedal, 0, 0.1)), WithinAbs(-20, 0.01));
    CHECK_THAT(gain_db(turned(pedal, 0, 1)), WithinAbs(0, 0.01));
  }
}

TEST_CASE("a resistor that is stepped, named in a comment, or switched becomes a knob") {
  for (const std::string lines : {
           "R2 out 0 {foot}\n.param foot=1k\n.step param foot 1k 9k 1k",
           "R2 out 0 {foot}\n.param foot=1k\n* reedbar knob foot 1k 9k",
           "R2 out 0 1k\n.pot R2 1k 9k \"foot\"",
           "R2 out 0 1k\n.switch R2 1k 3k 9k \"foot\"",
           "R2 out 0 9k\nR3 out a 1125\nS1 a 0 foot 0 s\nV1 foot 0 0\n.model s SW(von=0 voff=1)",
       }) {
    INFO(lines);
    const circuit::Circuit pedal = read_driven("R1 in out 1k\n" + lines).circuit;
    REQUIRE(knob_names(pedal) == "foot");
    CHECK_THAT(gain_db(pedal), WithinAbs(half_db, 0.01));
    const double other_end = pedal.knobs[0].position < 0.5 ? 1 : 0;
    CHECK_THAT(gain_db(turned(pedal, 0, other_end)), WithinAbs(db(0.9), 0.01));
  }
  CHECK(read_driven("R1 in out {r}\nR2 out 0 {r}\n.param r=1k").circuit.knobs.empty());
}

TEST_CASE("a SIN or PULSE source that is not the input goes on moving") {
  const auto output_of = [](const std::string& wave) {
    circuit::Simulator simulator(read_driven("V1 a 0 " + wave + "\nR1 in out 1k\nR2 a out 1k").circuit, {});
    Audio out(48000);
    simulator.process(out.data(), 48000);
    return out;
  };
  const Audio swept = output_of("SIN(2 1 5)");
  CHECK_THAT(swept[2400], WithinAbs(1.5, 1e-3));
  CHECK_THAT(swept[45600], WithinAbs(0.5, 1e-3));
  const Audio chopped = output_of("PULSE(-2 4 0 10m 10m 90m 200m)");
  CHECK_THAT(chopped[240], WithinAbs(0.5, 0.01));
  CHECK_THAT(chopped[40800], WithinAbs(2, 1e-3));
  CHECK_THAT(chopped[45600], WithinAbs(-1, 1e-3));
}

TEST_CASE("what a deck includes is written into it, and messages still name the right file") {
  const std::string half = ".subckt half a b\nR1 a b 1k\nR2 b 0 1k\n.ends\n";
  for (const auto& [line, files] : std::map<std::string, std::map<std::string, std::string>>{
           {".include half.lib", {{"half.lib", half}}},
           {".inc \"my parts\\half.lib\"", {{"my parts/half.lib", half}}},
           {".lib C:\\Users\\me\\half.lib", {{"half.lib", half}}},
           {".include a/first.lib",
            {{"a/first.lib", ".include second.lib\n.include first.lib"}, {"a/second.lib", half}}},
           {".lib all.lib typical", {{"all.lib", ".lib typical\n" + half + ".endl\n.lib fast\nR5 out 0 1\n.endl"}}},
       }) {
    INFO(line);
    CHECK_THAT(gain_db(read_bundled(line + "\nX1 in out half", files).circuit), WithinAbs(half_db, 0.001));
  }
  CHECK_THROWS_WITH(read_bundled(".include a.lib\n" + halver, {{"a.lib", "* One\nR7 out 0 {lost}"}}), says("a.lib:2:"));
  CHECK_THROWS_WITH(read_bundled(".include a.lib\nR7 out 0 {lost}", {{"a.lib", halver}}), says("t.cir:4:"));
  CHECK_THROWS_WITH(read_bundled(".include gone.lib", {}), says("t.cir:3:1: the file 'gone.lib' is missing"));
  CHECK_THROWS_WITH(read_driven(".include gone.lib"), says("the file 'gone.lib' is missing"));

  const std::string unused = ".subckt other a b\n" + repeated("R1 a b 1k\n", 20000) + ".ends\n";
  CHECK(circuit::bundle_netlist("*\n.lib big.lib\nX1 in out half", "t.cir", folder_of({{"big.lib", unused + half}}))
            .size() < 200);
}

TEST_CASE("no include asks for a file outside the deck's folder") {
  for (const std::string path :
       {"../secret.lib", "/etc/secret.lib", "a/../../secret.lib", "..\\secret.lib", "C:/secret.lib"}) {
    INFO(path);
    int asked = 0;
    const auto watch = [&](const std::string& name) -> std::optional<std::string> {
      ++asked;
      CHECK((name == "secret.lib" || name == "etc/secret.lib"));
      return std::nullopt;
    };
    CHECK_THROWS_WITH(circuit::bundle_netlist("*\n.include " + path, "t.cir", watch), says("in the netlist's folder"));
    CHECK(asked > 0);
  }
}

TEST_CASE("a deck that would grow without end is refused with its limit") {
  std::string doubling = "X1 in out s0\n", squaring = ".func f0(x) {x+v(in)}\n";
  for (int level = 0; level < 14; ++level) {
    const std::string own = std::to_string(level), next = std::to_string(level + 1);
    doubling += with_word(".subckt s@ a b\n", own) + with_word("X1 a b s@\nX2 a b s@\n.ends\n", next);
    squaring += with_word(".func f@(x) ", next) + with_word("{f@(f@(x))}\n", own);
  }
  for (const std::string& lines : {
           doubling + ".subckt s14 a b\n.ends",
           squaring + "B1 out 0 V=f14(1)",
           std::string("X1 in out s\n.subckt s a b\nX1 a b s\n.ends"),
           std::string(".func f(x) {f(x)}\nR1 in out {f(1)}"),
           "R1 in out {" + repeated("(", 5000) + "1" + repeated(")", 5000) + "}",
           "B1 out 0 V=v(in)" + repeated("+v(in)", 5000),
       }) {
    INFO(lines.substr(0, 60));
    CHECK_THROWS_WITH(read_driven(lines), says("the limit is"));
  }
  const auto deeper = [](const std::string& name) { return std::optional(".include x" + name); };
  CHECK_THROWS_WITH(circuit::bundle_netlist("*\n.include x", "t.cir", deeper), says("8 deep"));
}

TEST_CASE("what cannot be simulated is refused by name") {
  for (const auto& [lines, message] : std::map<std::string, std::string>{
           {"E1 out 0 LAPLACE {v(in)} {1/(1+s)}", "'laplace' cannot be simulated"},
           {"B1 out 0 V=ddt(v(in))", "'ddt' cannot be simulated"},
           {"T1 in 0 out 0 Z0=50 TD=1n", "transmission line"},
           {"M1 out in 0 0 m\n.model m NMOS(level=49)", "level 49"},
           {"Q1 out in 0 2N9999", "'2N9999' is neither defined nor built in"},
           {"X1 in out 0 half\n.subckt half a b\n.ends", "wrong number of pins"},
           {"R1 in out {a}\n.param a={b} b={a}", "by way of itself"},
           {"R1 in out {1/0}", "divides by zero"},
           {"C1 in out {v(in)}", "must be fixed"},
           {".if (1)\n.endif", "'.if' is not read"},
           {".subckt open a b", "no '.ends'"},
       }) {
    INFO(lines);
    CHECK_THROWS_WITH(read_driven(lines), says(message));
  }
  for (const auto& [bytes, name] :
       std::map<std::string, std::string>{{"(kicad_sch (version 1))", "a KiCad schematic"},
                                          {"<Qucs Schematic 1.0>", "a Qucs schematic"},
                                          {"Version 4\nSHEET 1 8 8", "an LTspice schematic"},
                                          {"<Schematic/>", "a LiveSPICE schematic"}}) {
    CHECK_THROWS_WITH(circuit::read_netlist(bytes, "t"), says(name));
  }
}
