#pragma once

#include <optional>
#include <string>
#include <vector>

#include "circuit/device_models.hpp"
#include "circuit/formula/expression.hpp"

// A schematic as plain data, in SI units: what the netlist reader writes and the compiler reads.
namespace reedbar::circuit {

/// An index into Circuit::nodes.
using Node = int;
inline constexpr Node ground = 0;

/// A part's name and place in its netlist, for messages.
struct Label {
  std::string name;
  int line = 0;
  int column = 0;
};

struct Lfo {
  enum class Shape { sine, triangle, sawtooth, square };
  Label label;
  double rate_hz = 1;
  Shape shape = Shape::sine;
  int rate_knob = -1;  // If set, that knob moves the rate from rate_hz to top_rate_hz, by equal ratios.
  double top_rate_hz = 1;
};

struct Resistor {
  Label label;
  Node a, b;
  double ohms;
  int lfo = -1;  // If set, R = ohms · (1 + excursion · lfo), with the LFO between 0 and 1.
  double excursion = 0;
};

struct Capacitor {
  Label label;
  Node a, b;
  double farads;
};

struct Inductor {
  Label label;
  Node a, b;
  double henries;
};

/// Two inductors on one core, each with its dot at `a`.
struct MutualInductance {
  int first, second;  // In Circuit::inductors.
  double coupling;
};

struct VoltageSource {
  Label label;
  Node plus, minus;
  double volts;
};

/// A voltage that moves by itself, and is added to a source's.
struct Wave {
  enum class Shape {
    sine,   // Offset, amplitude, Hz, delay, damping, degrees.
    pulse,  // Low, high, delay, rise, fall, width, period.
    lines,  // A time and a voltage for each corner.
    clock,  // One volt a second.
    lfo,    // The voltages at the LFO's 0 and 1.
  };
  int source;  // In Circuit::voltage_sources.
  Shape shape;
  std::vector<double> values;
  int lfo = -1;
};

/// As in SPICE, the current flows from `plus` through the source to `minus`.
struct CurrentSource {
  Label label;
  Node plus, minus;
  double amperes;
};

struct Diode {
  Label label;
  Node anode, cathode;
  DiodeModel model;
};

struct Bipolar {
  Label label;
  Node collector, base, emitter;
  BipolarModel model;
};

struct Jfet {
  Label label;
  Node drain, gate, source;
  JfetModel model;
};

struct Mosfet {
  Label label;
  Node drain, gate, source, bulk;
  MosfetModel model;
};

struct Triode {
  Label label;
  Node plate, grid, cathode;
  TriodeModel model;
};

struct Pentode {
  Label label;
  Node plate, grid, cathode, screen;
  PentodeModel model;
};

struct OpAmp {
  Label label;
  Node out, plus, minus;
  OpAmpModel model;
  bool has_supply_pins = false;  // If so, their voltages at rest give the rails.
  Node high_supply = ground, low_supply = ground;
};

/// What a controlled source reads: the voltage from `a` to `b`, or the current through a voltage source between them.
struct Probe {
  Node a = ground, b = ground;
  int source = -1;

  bool operator==(const Probe&) const = default;
};

/// A source whose voltage or current is a function of its probes: SPICE's B, E, F, G and H.
struct ControlledSource {
  Label label;
  Node plus, minus;
  bool sets_voltage;
  Expression law;  // Variable n is probes[n].
  std::vector<Probe> probes;
};

/// What the player turns: one pot or switch, or several on one shaft.
struct Knob {
  std::string name;
  double position = 0.5;  // 0 to 1; a switch is closed from 0.5.
  bool is_switch = false;
  bool follows_expression = false;
};

/// Position 0 puts the wiper at `a`.
struct Pot {
  Label label;
  Node a, wiper, b;
  double ohms;
  int knob;
  double share_at_half = 0.5;  // The taper: the track between `a` and the wiper at half a turn. Audio taper is 0.1.
};

/// A resistance that is any function of one knob.
struct Rheostat {
  Label label;
  Node a, b;
  int knob;
  Expression ohms;  // Variable 0 is the knob's position.
};

struct Switch {
  Label label;
  Node a, b;
  int knob;
  bool inverted = false;  // Closed while the knob is below 0.5: the other half of a changeover.
};

/// Drives `out` as a voltage source, one sample late. The reader splits a node that is named as both ends.
struct Delay {
  Label label;
  Node in, out;
  double seconds;
  double mix = 0.5;
  double feedback = 0;
  int time_knob = -1;  // If set, that knob moves the time from seconds to top_seconds, by equal ratios.
  double top_seconds = 0;
  int lfo = -1;  // If set, it sweeps the time by `depth` of itself either way, as a bucket brigade's clock does.
  double depth = 0;
  int depth_knob = -1;  // If set, that knob scales the depth.
};

/// A feedback delay network, wired as a Delay is.
struct Reverb {
  Label label;
  Node in, out;
  double decay = 0.5, size = 0.5, damping = 0.3, mix = 0.5, predelay_seconds = 0;
};

struct Circuit {
  std::string file;
  std::string title;
  std::vector<std::string> nodes{"0"};
  std::vector<Node> inner_nodes;  // Those within subcircuits and parts, which reports leave out.
  Node output = ground;
  int input_source = -1;            // The voltage source that the audio is added to.
  std::optional<int> oversampling;  // What the netlist asks for.
  bool is_spice_deck = false;

  std::vector<Knob> knobs;
  std::vector<Lfo> lfos;
  std::vector<Resistor> resistors;
  std::vector<Capacitor> capacitors;
  std::vector<Inductor> inductors;
  std::vector<MutualInductance> mutual_inductances;
  std::vector<VoltageSource> voltage_sources;
  std::vector<Wave> waves;
  std::vector<CurrentSource> current_sources;
  std::vector<ControlledSource> controlled_sources;
  std::vector<Diode> diodes;
  std::vector<Bipolar> bipolars;
  std::vector<Jfet> jfets;
  std::vector<Mosfet> mosfets;
  std::vector<Triode> triodes;
  std::vector<Pentode> pentodes;
  std::vector<OpAmp> op_amps;
  std::vector<Pot> pots;
  std::vector<Rheostat> rheostats;
  std::vector<Switch> switches;
  std::vector<Delay> delays;
  std::vector<Reverb> reverbs;
};

}  // namespace reedbar::circuit
