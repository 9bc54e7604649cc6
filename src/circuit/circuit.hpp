#pragma once

#include <optional>
#include <string>
#include <vector>

// A schematic as plain data, in SI units: what the netlist reader writes and the compiler reads.
namespace reedbar::circuit {

/// An index into Circuit::nodes.
using Node = int;
inline constexpr Node ground = 0;

inline constexpr double default_thermal_volts = 0.02585;  // kT/q at 300 K.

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

struct VoltageSource {
  Label label;
  Node plus, minus;
  double volts;
};

/// As in SPICE, the current flows from `plus` through the source to `minus`.
struct CurrentSource {
  Label label;
  Node plus, minus;
  double amperes;
};

struct DiodeModel {
  double saturation_amperes = 1e-14;
  double emission = 1;
  double thermal_volts = default_thermal_volts;
};

struct Diode {
  Label label;
  Node anode, cathode;
  DiodeModel model;
};

struct BipolarModel {
  bool pnp = false;
  double saturation_amperes = 1e-14;
  double forward_beta = 100;
  double reverse_beta = 1;
  double emission = 1;
  double early_volts = 0;  // 0 for no Early effect.
  double thermal_volts = default_thermal_volts;
};

struct Bipolar {
  Label label;
  Node collector, base, emitter;
  BipolarModel model;
};

/// Shichman and Hodges' law with SPICE's signs: the threshold is negative for either channel.
struct JfetModel {
  bool p_channel = false;
  double threshold_volts = -2;
  double beta_amperes_per_volt2 = 1e-4;
  double lambda_per_volt = 0;
  double gate_saturation_amperes = 1e-14;
  double thermal_volts = default_thermal_volts;
};

struct Jfet {
  Label label;
  Node drain, gate, source;
  JfetModel model;
};

/// Koren's parameters (Glass Audio 8(5), 1996). The defaults are his 12AX7.
struct TriodeModel {
  double mu = 100, ex = 1.4, kg1 = 1060, kp = 600, kvb = 300, vct = 0;
  double grid_cathode_farads = 2.3e-12, grid_plate_farads = 2.4e-12, plate_cathode_farads = 0.9e-12;
};

struct Triode {
  Label label;
  Node plate, grid, cathode;
  TriodeModel model;
};

struct OpAmpModel {
  double gain = 1e5;
  double input_ohms = 1e12;
  double output_ohms = 0;
  double low_rail_volts = -15;
  double high_rail_volts = 15;
};

struct OpAmp {
  Label label;
  Node out, plus, minus;
  OpAmpModel model;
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
  Node output = ground;
  int input_source = -1;            // The voltage source that the audio is added to.
  std::optional<int> oversampling;  // What the netlist asks for.

  std::vector<Knob> knobs;
  std::vector<Lfo> lfos;
  std::vector<Resistor> resistors;
  std::vector<Capacitor> capacitors;
  std::vector<Inductor> inductors;
  std::vector<VoltageSource> voltage_sources;
  std::vector<CurrentSource> current_sources;
  std::vector<Diode> diodes;
  std::vector<Bipolar> bipolars;
  std::vector<Jfet> jfets;
  std::vector<Triode> triodes;
  std::vector<OpAmp> op_amps;
  std::vector<Pot> pots;
  std::vector<Switch> switches;
  std::vector<Delay> delays;
  std::vector<Reverb> reverbs;
};

}  // namespace reedbar::circuit
