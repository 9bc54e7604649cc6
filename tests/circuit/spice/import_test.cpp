#include "circuit/import/import.hpp"

#include "circuit/spice/decks.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/scratch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

const std::map<std::string, std::string> diode_library{{"diodes.lib", ".model mine D(is=1p)\n.model spare D(is=1n)"}};

std::string drawing(const std::string& name) { return contents(source_path("tests/fuzz/seeds/schematic/" + name)); }

std::string edited(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

std::string imported(const std::string& bytes, const std::map<std::string, std::string>& files = diode_library) {
  return circuit::import_schematic(bytes, "drawing", folder_of(files));
}

circuit::Circuit circuit_of(const std::string& netlist) { return circuit::read_netlist(netlist, "t.ped").circuit; }

}  // namespace

TEST_CASE("a LiveSPICE schematic becomes a netlist with its values, its knob and its diode's direction") {
  const std::string netlist = imported(drawing("clipper.schx"));
  CHECK_THAT(netlist, says("\nR1 ") && says(" 10k\n") && says("name=Volume"));
  const circuit::Circuit pedal = circuit_of(netlist);
  REQUIRE(knob_names(pedal) == "Volume");
  CHECK_THAT(gain_db(pedal, 10), WithinAbs(db(0.5 * 0.25), 0.01));
  CHECK_THAT(gain_db(turned(pedal, 0, 1), 10000), WithinAbs(db(0.5) - 3.01, 0.01));

  circuit::Simulator simulator(turned(pedal, 0, 1), {});
  const Audio out = play(simulator, sine(100, 4, 0.02, rate));
  CHECK_THAT(std::ranges::max(out), WithinAbs(0.5, 0.02));  // 0.3 mA through the diode.
  CHECK_THAT(std::ranges::min(out), WithinAbs(-2, 0.02));
}

TEST_CASE("an LTspice schematic becomes a netlist that holds what it uses of its libraries") {
  const std::string netlist = imported(drawing("amplifier.asc"));
  CHECK_THAT(netlist, says(".model mine") && !says("spare") && !says(".tran"));
  const circuit::Circuit pedal = circuit_of(netlist);
  REQUIRE(knob_names(pedal) == "Rgain");
  CHECK_THAT(gain_db(pedal), WithinAbs(20, 0.01));
  CHECK_THAT(gain_db(turned(pedal, 0, 0)), WithinAbs(0, 0.01));

  std::string utf16;
  for (const char c : drawing("amplifier.asc")) utf16 += {c, '\0'};
  CHECK(imported(utf16) == netlist);
}

TEST_CASE("an LTspice symbol of the user's own is read from its file") {
  const std::string own = edited(drawing("amplifier.asc"), "SYMBOL res 192 0", "SYMBOL wiggle 192 0");
  CHECK_THROWS_WITH(imported(own), says("'wiggle.asy' is missing"));
  auto files = diode_library;
  files["wiggle.asy"] =
      "Version 4\nSYMATTR Prefix R\nPIN 16 96\nPINATTR SpiceOrder 2\nPIN 16 16\nPINATTR SpiceOrder 1\n";
  CHECK(imported(own, files) == imported(drawing("amplifier.asc")));
}

TEST_CASE("a schematic that cannot be imported is refused with the cause") {
  const std::string clipper = drawing("clipper.schx");
  CHECK_THROWS_WITH(imported(drawing("amplifier.asc"), {}), says("'diodes.lib' is missing"));
  CHECK_THROWS_WITH(imported(clipper.substr(0, 300)), says("the XML is broken"));
  CHECK_THROWS_WITH(imported(edited(clipper, "Circuit.Diode", "Circuit.Klystron")), says("'D1' is a 'Klystron'"));
  CHECK_THROWS_WITH(imported(edited(clipper, "Circuit.Speaker", "Circuit.Label")), says("an Input and a Speaker"));
  CHECK_THROWS_WITH(imported("A deck\nR1 in out 1k"), says("a SPICE deck needs no import"));
}

TEST_CASE("an LTspice switch becomes a knob, and an output with no label is asked for in the drawing's terms") {
  const std::string sheet =
      "Version 4\nSHEET 1 880 680\nSYMBOL sw 0 0 R0\nSYMATTR InstName S1\nFLAG 0 16 in\nFLAG -48 80 Play\nFLAG -48 32 "
      "0\n"
      "WIRE 0 96 16 96\nSYMBOL res2 0 96 R0\nSYMATTR InstName R1\nSYMATTR Value 1k\nWIRE 16 160 116 160\n"
      "SYMBOL res2 100 160 R0\nSYMATTR InstName R2\nSYMATTR Value 1k\nFLAG 116 224 0\n"
      "SYMBOL voltage 300 0 R0\nSYMATTR InstName V1\nSYMATTR Value 5\nFLAG 300 16 Play\nFLAG 300 96 0\n"
      "TEXT 0 300 Left 2 !.model SW SW(Ron=0.1 Roff=1G Vt=2)\n";
  CHECK_THROWS_WITH(imported(sheet), says("label its net 'out' in the schematic"));
  const circuit::Circuit pedal = circuit_of(imported(sheet + "FLAG 16 160 out\n"));
  REQUIRE(knob_names(pedal) == "Play");
  CHECK_THAT(gain_db(pedal), WithinAbs(db(0.5), 0.01));
  CHECK(gain_db(turned(pedal, 0, 0)) < -80);
}
