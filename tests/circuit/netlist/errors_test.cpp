#include <functional>
#include <utility>

#include "reading.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using circuit::read_netlist;
using test::all_warnings;
using test::read_with_divider;

namespace {

using Cases = std::initializer_list<std::pair<const char*, const char*>>;

void check_refusals(Cases cases) {
  for (const auto& [lines, message] : cases) CHECK_THROWS_WITH(read_with_divider(lines), says(message));
}

// `pattern` so many times, with each '@' replaced by the count.
std::string repeated(std::string_view pattern, int times) {
  std::string lines;
  for (int i = 0; i < times; ++i) {
    for (const char c : pattern) lines += c == '@' ? std::to_string(i + 100) : std::string(1, c);
    lines += '\n';
  }
  return lines;
}

}  // namespace

TEST_CASE("a wrong statement is refused with its line, column and cause") {
  check_refusals({
      {"\nR1 in out 1x", "t.ped:2:11: '1x' is not a resistance"},
      {"Ré in öut 10nF", "t.ped:1:11: '10nF' is not a resistance: it is in F"},
      {"R1 in out 4,700", "the comma is ambiguous"},
      {"R1 in out -5", "t.ped:1:11: '-5' is out of range: the limits for a resistance are 1 mΩ and 1 TΩ"},
      {"L1 in out 500MH", "M is mega"},
      {"R1 in 10k", "t.ped:1:1: 'R1' lacks a resistance; the form is Rx a b VALUE"},
      {"C1 in out 1n 2n", "t.ped:1:14: '2n' is one word too many"},
      {"R1 in out 1k\nR1 in out 2k", "t.ped:2:1: 'R1' already names the part on line 1"},
      {"POT1 in out 0 10k 1.5", "t.ped:1:19: '1.5' is out of range"},
      {"POT1 in out 0 10k taper=steep", "the taper 'steep' is not"},
      {"POT1 in out 0 10k name=\"Tone", "t.ped:1:24: this quotation mark is never closed"},
      {"SW1 in out", "lacks OPEN or CLOSED"},
      {"DELAY d in x 1 mix=", "'mix' has no value"},
      {"DELAY d in x 1 mix=1 MIX=0", "'MIX' is set twice"},
      {"D1 out 0 2N3904", "'D1' is a diode, but '2N3904' is the model of a bipolar transistor"},
      {"OP1 x in x TL072 vpos=1 vneg=2", "must be above vneg"},
      {".model a D\n.model A D", "t.ped:2:8: 'A' already names the model on line 1"},
      {".oversample 3", "t.ped:1:13: '3' is not 1, 2, 4 or 8"},
      {".output in", "t.ped:5:1: '.output' is already on line 1"},
      {"V1 in 0 AC\nV2 x 0 AC", "only one source can carry the audio"},
  });
}

TEST_CASE("a misspelling is refused with the nearest known word") {
  check_refusals({
      {"PTO1 in out 0 10k 0.5", "t.ped:1:1: unknown part 'PTO1'; did you mean 'POT1'?"},
      {"Z3 in out 10k", "unknown part 'Z3'; did you mean 'R3'?"},
      {"K_2 in out 10n", "did you mean 'C_2'?"},
      {"A1 x in x TL072", "did you mean 'OP1'?"},
      {"My first fuzz", "unknown part 'My'. A line begins with R, C, L"},
      {"DELY d in x 300m", "did you mean 'DELAY'?"},
      {"REVRB r in x", "did you mean 'REVERB'?"},
      {"LFO1 0.5 sine", "did you mean 'LFO'?"},
      {"LFO l 1 triangel", "did you mean 'triangle'?"},
      {"LFO sweep 1 sine\nR1 in out 1k swep", "there is no LFO named 'swep'; did you mean 'sweep'?"},
      {".ouput out", "unknown directive '.ouput'; did you mean '.output'?"},
      {".model m NPM", "did you mean 'NPN'?"},
      {".model m OP gian=5", "t.ped:1:13: unknown setting 'gian'; did you mean 'gain'?"},
  });
}

TEST_CASE("a floating node is refused by name") {
  check_refusals({
      {"R1 here there 1k\nR2 here there 1k", "t.ped:1:4: node 'here' is floating: it has no path to ground"},
      {"C1 in ouy 1n", "t.ped:1:7: node 'ouy' is floating: it connects only to 'C1'; did you mean 'out'?"},
      {"C1 in gate 1n\nJ1 out gate 0 J201", "node 'gate' is floating: 'J1' needs a DC path there"},
      {"C1 in x 1n\nI1 x 0 1m", "node 'x' is floating: 'I1' needs a DC path"},
  });
}

TEST_CASE("a loop of voltage sources is refused with all its members") {
  check_refusals({
      {"V1 a 0 9\nV2 b a 1\nV3 b 0 5", "t.ped:3:1: 'V2', 'V1' and 'V3' form a loop of voltage sources"},
      {"V1 a 0 9\nL1 a 0 1m", "'L1' and 'V1' form a loop of voltage sources and inductors"},
      {"DELAY d out in 0.1", "'d' and '.input' form a loop"},
      {"V1 out out 9", "'V1' is a voltage source that is short-circuited"},
  });
}

TEST_CASE("the input and output must be there") {
  CHECK_THROWS_WITH(read_netlist("# nothing", "t.ped"), "t.ped: the netlist has no parts");
  CHECK_THROWS_WITH(read_netlist(".input in\nR1 in 0 1k", "t.ped"), says("t.ped: there is no .output line"));
  CHECK_THROWS_WITH(read_netlist(".output in\nR1 in 0 1k", "t.ped"), says("t.ped: there is no .input line"));
  CHECK_THROWS_WITH(read_netlist(".input in\n.output 0\nR1 in 0 1k", "t.ped"),
                    says("2:9: the output cannot be ground"));
  CHECK_THROWS_WITH(read_netlist(".input in\n.output Out\nR1 in out 1k", "t.ped"),
                    "t.ped:2:9: no part connects to the output node 'Out'; did you mean 'out'?");
}

TEST_CASE("each limit is reached, and refused one past it") {
  struct Limit {
    const char* pattern;
    int most;
    const char* message;
  };
  for (const Limit& limit : {Limit{"R@ n@ 0 1k", 510, "too many nodes; the limit is 512"},
                             Limit{"R@ out 0 1k", 1998, "too many parts; the limit is 2000"},
                             Limit{"D@ out 0 LED", 128, "too many nonlinear devices; the limit is 128"},
                             Limit{"POT@ in out 0 1k name=All", 32, "too many pots, switches"},
                             Limit{"KNOB k@", 32, "too many knobs"}, Limit{"LFO l@ 1 sine", 16, "too many LFOs"},
                             Limit{"DELAY d@ in n@ 10", 8, "too many delays and reverbs; the limit is 8"},
                             Limit{".model m@ D", 256, "too many models"}}) {
    CHECK_NOTHROW(read_with_divider(repeated(limit.pattern, limit.most)));
    CHECK_THROWS_WITH(read_with_divider(repeated(limit.pattern, limit.most + 1)), says(limit.message));
  }
  CHECK_THROWS_WITH(read_with_divider("DELAY d in x 11"), says("the limits for a delay time are 1 µs and 10 s"));
  CHECK_THROWS_WITH(read_with_divider(std::string(101, 'R')), says("the limit is 100 bytes"));
  CHECK_THROWS_WITH(read_with_divider(std::string(128 << 10, '#')), says("the limit is 128 KiB"));
}

TEST_CASE("likely slips are warned of, and the circuit still loads") {
  for (const auto& [lines, message] : Cases{
           {"D1 out 0 1N4184",
            "t.ped:1:10: warning: the model '1N4184' is not defined, so it is a diode with default "
            "parameters; did you mean '1N4148'?"},
           {"R1 in ouy 1k", "node 'ouy' is a loose end: it connects only to 'R1'; did you mean 'out'?"},
           {"R1 in Out 1k\nR2 Out 0 1k", "'out' and 'Out' are different nodes"},
           {"C1 in x 1n\nC2 x out 1n", "node 'x' has no DC path to ground, so it is given a leak of 1 GΩ"},
           {"R1 out 0 1m", "'R1' is only 1 mΩ"},
           {"C1 out 0 0.047", "'C1' is all of 47 mF"},
           {"R1 out out 1k", "does nothing"},
           {".model m D(Is=2.52n Rs=.568 Cjo=4p mfg=Someone)", "not modelled, so ignored: cjo, mfg, rs"},
           {".tran 1u 1m", "is for SPICE"},
           {"KNOB Spare", "the knob 'Spare' turns nothing"},
           {"KNOB A 0.2\nPOT1 in out 0 1k 0.7 name=A", "was set to 0.2 earlier"},
       }) {
    CHECK_THAT(all_warnings(read_with_divider(lines)), says(message));
  }
  CHECK_THAT(all_warnings(read_netlist(".input a\n.output b\nR1 a 0 1\nR2 b 0 1", "")), says("no signal can reach"));
  CHECK(read_with_divider(repeated("D@ out 0 DIODE", 3)).warnings.size() == 1);
  CHECK(read_with_divider(repeated("R@ out n@ 1k", 100)).warnings.size() == 21);
}

TEST_CASE("control characters in names cannot reach a terminal") {
  CHECK_THROWS_WITH(read_with_divider("Z\x1B[2J in out"), says("'Z\\x1b[2J'"));
  CHECK(read_with_divider("POT1 in out 0 1k name=a\x1B").circuit.knobs[0].name == "a\\x1b");
}
