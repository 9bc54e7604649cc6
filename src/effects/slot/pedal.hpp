#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "circuit/netlist/netlist.hpp"
#include "circuit/simulator.hpp"
#include "dsp/filters.hpp"
#include "dsp/limiter.hpp"
#include "dsp/ramp.hpp"
#include "dsp/switch_fade.hpp"
#include "effects/operating_points.hpp"
#include "effects/slot/scope.hpp"

namespace reedbar::effects {

inline constexpr int slot_knob_count = 4;

struct PedalSettings {
  std::array<float, slot_knob_count> knobs{0.5F, 0.5F, 0.5F, 0.5F};
  float level_db = 0;
  float expression = -1;    // The expression pedal, 0 to 1; negative until it first moves.
  double sync_seconds = 0;  // Unless 0, it overrules each knob that sets a delay's time or an LFO's cycle.
  Scope* scope = nullptr;   // While it watches this pedal.

  bool operator==(const PedalSettings&) const = default;
};

/// What a panel shows of a circuit.
struct CircuitInfo {
  std::string title;
  std::vector<circuit::Knob> knobs;  // At most slot_knob_count.
  std::vector<std::string> warnings;
  std::vector<std::string> node_names = {};  // As from circuit::node_names().
};

/// Throws text::InputError. Not for the audio thread.
CircuitInfo describe_circuit(std::string_view netlist, const std::string& file);

/// The longest that a sound can take to come through the circuit's delays and reverbs.
double longest_gap_seconds(const circuit::Circuit& circuit);

/// A circuit that is ready to play in a slot, DC-blocked and limited. Make it and destroy it off the audio thread; the
/// rest is for the audio thread, and keeps the contract of dsp::ControlClock.
class Pedal {
 public:
  /// Throws text::InputError if the netlist is wrong.
  Pedal(std::string_view netlist, const std::string& file, double sample_rate, Watchable watchable = Watchable::yes);

  /// Any thread.
  const CircuitInfo& info() const noexcept { return info_; }
  int oversampling() const noexcept { return simulator_.oversampling(); }

  /// The share of a core that it takes on this machine. Only before the audio thread has it.
  double measure_cost(double sample_rate);

  void reset(const PedalSettings& settings) noexcept;

  /// A reset for the middle of a note. It solves nothing, and the input comes up smoothly, since an echo would repeat
  /// an abrupt start as a click.
  void switch_in(const PedalSettings& settings) noexcept;
  void tick(const PedalSettings& settings) noexcept;

  /// A tick that leaves the controls where they were, and takes the scope away.
  void hold() noexcept;
  void process(float* audio, int frames) noexcept;

  bool uses_expression() const noexcept { return uses_expression_; }
  double longest_gap_seconds() const noexcept { return longest_gap_seconds_; }
  double latency_frames() const noexcept { return simulator_.latency_frames(); }

  /// Since the last call.
  std::uint32_t take_faults() noexcept;

 private:
  /// What can turn one of the circuit's knobs.
  struct KnobWiring {
    float netlist_position;
    bool is_switch, follows_expression;
    double first_seconds = 0, last_seconds = 0;  // The delay or the LFO's cycle at each end, if it sets one.
    float asked = 0;                             // By the slot's knob or the tempo, when they were last looked at.
  };

  Pedal(const circuit::Netlist& netlist, double sample_rate, Watchable watchable);

  static std::vector<KnobWiring> wiring_of(const circuit::Circuit& circuit);
  void turn_knobs(const PedalSettings& settings, bool all) noexcept;
  void start(bool fade_in) noexcept;
  void simulate_for(Scope& scope, float* volts, int frames) noexcept;

  CircuitInfo info_;
  circuit::Simulator simulator_;
  std::vector<KnobWiring> wiring_;
  std::vector<float> positions_;  // Of all of the circuit's knobs.
  OperatingPoints operating_points_;
  bool uses_expression_;
  double longest_gap_seconds_;
  std::uint32_t faults_taken_;

  PedalSettings settings_;
  float gain_ = 1;
  float resting_volts_ = 0;
  dsp::SwitchFade input_fade_;
  dsp::OnePole dc_blocker_;
  dsp::Ramp level_;
  dsp::Limiter limiter_;
};

}  // namespace reedbar::effects
