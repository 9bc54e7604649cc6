#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "circuit/netlist/netlist.hpp"
#include "circuit/simulator.hpp"
#include "dsp/filters.hpp"
#include "dsp/ramp.hpp"
#include "dsp/switch_fade.hpp"
#include "effects/slot/limiter.hpp"

namespace reedbar::effects {

inline constexpr int slot_knob_count = 4;

/// Values of SlotSettings::circuit. The built-in circuits follow.
inline constexpr int no_circuit = 0;
inline constexpr int user_circuit = 1;

struct SlotSettings {
  int circuit = no_circuit;
  std::array<float, slot_knob_count> knobs{0.5F, 0.5F, 0.5F, 0.5F};
  float level_db = 0;
  float expression = -1;  // The expression pedal, 0 to 1; negative until it first moves.
};

/// What a panel shows of a circuit.
struct CircuitInfo {
  std::string title;
  std::vector<circuit::Knob> knobs;  // At most slot_knob_count.
  std::vector<std::string> warnings;
};

/// Throws text::InputError. Not for the audio thread.
CircuitInfo describe_circuit(std::string_view netlist, const std::string& file);

/// The longest that a sound can take to come through the circuit's delays and reverbs.
double longest_gap_seconds(const circuit::Circuit& circuit);

/// A circuit that is ready to play, DC-blocked and limited. Make it and destroy it off the audio thread; the rest is
/// for the audio thread, and keeps the contract of dsp::ControlClock.
class PreparedCircuit {
 public:
  /// Throws text::InputError if the netlist is wrong, or too heavy for real time on this machine.
  PreparedCircuit(std::string_view netlist, const std::string& file, double sample_rate, bool real_time = true);

  /// Any thread.
  const CircuitInfo& info() const noexcept { return info_; }

  /// With `fade_in`, the input comes up smoothly: an echo would repeat an abrupt start as a click.
  void reset(const SlotSettings& settings, bool fade_in) noexcept;
  void tick(const SlotSettings& settings) noexcept;

  /// A tick that leaves the controls where they were.
  void hold() noexcept { tick(settings_); }
  void process(float* audio, int frames) noexcept;

  bool uses_expression() const noexcept { return !expression_knobs_.empty(); }
  double longest_gap_seconds() const noexcept { return longest_gap_seconds_; }
  double latency_frames() const noexcept { return simulator_.latency_frames(); }
  std::uint32_t faults() const noexcept { return simulator_.faults() - faults_while_measured_; }

 private:
  PreparedCircuit(const circuit::Netlist& netlist, double sample_rate);

  void turn_knobs(const SlotSettings& settings, bool all) noexcept;

  CircuitInfo info_;
  circuit::Simulator simulator_;
  std::vector<int> expression_knobs_;
  double longest_gap_seconds_;
  std::uint32_t faults_while_measured_ = 0;

  SlotSettings settings_;
  float gain_ = 1;
  float resting_volts_ = 0;
  dsp::SwitchFade input_fade_;
  dsp::OnePole dc_blocker_;
  dsp::Ramp level_;
  Limiter limiter_;
};

}  // namespace reedbar::effects
