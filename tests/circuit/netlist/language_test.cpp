#include "reading.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::circuit;
using test::all_warnings;
using test::read_with_divider;

namespace {

std::string names(const Circuit& circuit, std::initializer_list<Node> nodes) {
  std::string joined;
  for (const Node node : nodes) joined += (joined.empty() ? "" : " ") + circuit.nodes[node];
  return joined;
}

}  // namespace

TEST_CASE("passives and sources keep their pins, values and places") {
  const Circuit c = read_with_divider("C1 out GND 10n\n  L1 in x 0.5\nR1 x 0 1k\nV1 0 y DC -9\nI1 y out 2m").circuit;
  CHECK(names(c, {c.capacitors[0].a, c.capacitors[0].b, c.inductors[0].a, c.inductors[0].b}) == "out 0 in x");
  CHECK(c.capacitors[0].farads == 10e-9);
  CHECK(c.inductors[0].henries == 0.5);
  CHECK(c.inductors[0].label.line == 2);
  CHECK(c.inductors[0].label.column == 3);
  CHECK(names(c, {c.voltage_sources[0].plus, c.voltage_sources[0].minus}) == "0 y");
  CHECK(c.voltage_sources[0].volts == -9);
  CHECK(names(c, {c.current_sources[0].plus, c.current_sources[0].minus}) == "y out");
  CHECK(c.current_sources[0].amperes == 2e-3);
  CHECK(c.nodes[c.output] == "out");
}

TEST_CASE("the audio enters at the input source, however it is written") {
  const std::string source =
      GENERATE("V_IN in 0 AC", "V_IN in 0 DC 0", "v1 in 0 dc 0 ac 1", "Vs in 0 SIN(0 0.1 1k)", "");
  const Netlist netlist = read_with_divider("VIN supply 0 9\nR1 supply out 1M\n" + source);
  const Circuit& c = netlist.circuit;
  REQUIRE(c.voltage_sources.size() == 2);
  CHECK(c.input_source == 1);
  CHECK(names(c, {c.voltage_sources[1].plus, c.voltage_sources[1].minus}) == "in 0");
  CHECK(c.voltage_sources[1].volts == 0);
  CHECK(netlist.warnings.empty());
}

TEST_CASE("devices take a model from anywhere in the file, and settings of their own") {
  const Circuit c = read_with_divider(R"(
      D1 out 0 Clip n=1.9
      Q1 out in 0 Mine
      J1 out in 0 P
      OP1 amp in out Amp vneg=1.5
      .model clip D (vf=0.5, is=1n, n=1.5)
      .MODEL mine PNP is=2e-14 bf=300 br=4 vaf=50 vt=26m
      .model p PJF vto=-2 idss=4m lambda=0.01
      .model amp OP(gain = 1e4 rin=1M
      + rout=100 rail=7.5))")
                        .circuit;
  CHECK(c.diodes[0].model.saturation_amperes == 1e-9);
  CHECK(c.diodes[0].model.emission == 1.9);
  const Bipolar& q = c.bipolars[0];
  CHECK(names(c, {q.collector, q.base, q.emitter}) == "out in 0");
  CHECK((q.model.pnp && q.model.forward_beta == 300 && q.model.reverse_beta == 4));
  CHECK((q.model.early_volts == 50 && q.model.thermal_volts == 0.026));
  const Jfet& j = c.jfets[0];
  CHECK(names(c, {j.drain, j.gate, j.source}) == "out in 0");
  CHECK((j.model.p_channel && j.model.beta_amperes_per_volt2 == 1e-3 && j.model.lambda_per_volt == 0.01));
  const OpAmp& op = c.op_amps[0];
  CHECK(names(c, {op.out, op.plus, op.minus}) == "amp in out");
  CHECK((op.model.gain == 1e4 && op.model.input_ohms == 1e6 && op.model.output_ohms == 100));
  CHECK((op.model.low_rail_volts == 1.5 && op.model.high_rail_volts == 7.5));
}

TEST_CASE("common parts are built in, under the letters that schematics give them") {
  const Netlist netlist = read_with_divider(R"(
      D1 out 0 1N4148
      D2 out 0 1n34a
      LED1 out 0 LED
      Q1 out in 0 2N3904
      Q2 out in 0 2N3906
      T3 out in 0 Hot
      Q4 out in 0 J201
      V1 out in 0 12AX7
      T1 out in 0 ECC82
      U1 out in 0 TL072
      IC2 out in 0 4558
      .model Hot 2N5089 bf=900)");
  const Circuit& c = netlist.circuit;
  CHECK(all_warnings(netlist).empty());
  CHECK((c.diodes.size() == 3 && c.jfets.size() == 1 && c.op_amps.size() == 2));
  REQUIRE((c.bipolars.size() == 3 && c.triodes.size() == 2));
  CHECK((!c.bipolars[0].model.pnp && c.bipolars[1].model.pnp));
  CHECK((c.bipolars[2].model.forward_beta == 900 && c.bipolars[2].model.early_volts == 62));
  CHECK((c.triodes[0].model.mu == 100 && c.triodes[1].model.mu == 21.5));
  CHECK(names(c, {c.triodes[0].plate, c.triodes[0].grid, c.triodes[0].cathode}) == "out in 0");
}

TEST_CASE("a netlist's model hides the built-in one") {
  CHECK(read_with_divider("D1 out 0 1N4148\n.model 1N4148 D n=3").circuit.diodes[0].model.emission == 3);
}

TEST_CASE("knobs are numbered as they appear, and parts with one name share a shaft") {
  const Circuit c = read_with_divider(R"(
      .title Big “Box” (mark 2)  # not the title
      .oversample 4
      KNOB Rate 25%
      POT1 in out 0 A100k 0.3 name="Bass cut" expression
      POT_TONE in out 0 10k taper=0.2
      POT3 in out 0 5k 0.3 revlog name='BASS CUT'
      SW1 in out CLOSED name=Mode
      SW2 out 0 open name=Mode
      R1 out 0 10k sweep depth=0.5 range=3
      LFO sweep 0.1..8Hz triangle name=Rate
      DELAY d in echo 60m..0.7 mix=1 feedback=0.25 name=Time
      REVERB r echo wet decay=0.1 size=0.2 damping=0.4 mix=0.6 predelay=25ms)")
                        .circuit;
  CHECK(c.title == "Big “Box” (mark 2)");
  CHECK(c.oversampling == 4);
  std::string knobs;
  for (const Knob& knob : c.knobs) {
    knobs += knob.name + (knob.is_switch ? "!" : "") + (knob.follows_expression ? "~ " : " ");
  }
  REQUIRE(knobs == "Rate Bass cut~ POT_TONE Mode! Time ");
  CHECK((c.knobs[0].position == 0.25 && c.knobs[1].position == 0.3 && c.knobs[2].position == 0.5));
  CHECK((c.pots[0].knob == 1 && c.pots[2].knob == 1 && c.pots[0].ohms == 100e3));
  CHECK((c.pots[0].share_at_half == 0.1 && c.pots[1].share_at_half == 0.2 && c.pots[2].share_at_half == 0.9));
  CHECK((c.knobs[3].position == 1 && !c.switches[0].inverted && c.switches[1].inverted));
  CHECK((c.resistors[0].lfo == 0 && c.resistors[0].excursion == 1.5));
  const Lfo& lfo = c.lfos[0];
  CHECK((lfo.rate_knob == 0 && lfo.rate_hz == 0.1 && lfo.top_rate_hz == 8 && lfo.shape == Lfo::Shape::triangle));
  const Delay& delay = c.delays[0];
  CHECK((delay.time_knob == 4 && delay.seconds == 0.06 && delay.top_seconds == 0.7 && delay.feedback == 0.25));
  const Reverb& r = c.reverbs[0];
  CHECK((r.decay == 0.1 && r.size == 0.2 && r.damping == 0.4 && r.mix == 0.6 && r.predelay_seconds == 0.025));
}

TEST_CASE("an effect with both ends on the output is applied to it") {
  const Circuit c = read_with_divider("REVERB r out out\nDELAY d out out 0.1").circuit;
  CHECK(names(c, {c.reverbs[0].in, c.reverbs[0].out, c.delays[0].in, c.delays[0].out}) == "out out' out' out''");
  CHECK(c.nodes[c.output] == "out''");
  CHECK(names(c, {c.resistors[0].b, c.resistors[1].a}) == "out out");
}

TEST_CASE("an insert in the middle of a circuit feeds the stages after it") {
  const Circuit c = read_netlist(R"(
      .input in
      .output out
      OP1 mid in inv TL072
      R0 mid inv 10k
      R1 inv 0 10k
      R2 mid 0 10k
      DELAY d mid mid 0.1
      R3 mid out 1k
      R4 in out 1k)",
                                 "")
                        .circuit;
  CHECK(names(c, {c.op_amps[0].out, c.resistors[0].a, c.resistors[2].a, c.delays[0].in}) == "mid mid mid mid");
  CHECK(names(c, {c.delays[0].out, c.resistors[3].a, c.output}) == "mid' mid' out");
}

TEST_CASE("coils in parallel get the resistance that fixes their currents") {
  const Circuit c = read_with_divider("L1 out 0 1\nL2 out 0 2").circuit;
  CHECK(names(c, {c.resistors.back().a, c.resistors.back().b, c.inductors[1].a}) == "out out' out'");
  CHECK(c.resistors.back().ohms == 1e-3);
}
