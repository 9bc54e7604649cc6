#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "circuit/circuit.hpp"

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

/// The netlist of the built-in circuit with that SlotSettings::circuit value, or "".
std::string_view built_in_netlist(int circuit) noexcept;

/// Throws text::InputError. Not for the audio thread.
CircuitInfo describe_circuit(std::string_view netlist, const std::string& file);

/// A circuit that is ready to play. Make it and destroy it off the audio thread.
class PreparedCircuit {
 public:
  /// Throws text::InputError if the netlist is wrong, or too heavy for real time on this machine.
  PreparedCircuit(std::string_view netlist, const std::string& file, double sample_rate, bool real_time = true);
  ~PreparedCircuit();

  const CircuitInfo& info() const noexcept;
};

/// Plays a built-in circuit or the user's, DC-blocked and limited. Keeps the contract of dsp::ControlClock.
class CircuitSlot {
 public:
  explicit CircuitSlot(double sample_rate);

  void reset(const SlotSettings& settings) noexcept;
  void tick(const SlotSettings& settings) noexcept;
  void process(float* audio, int frames) noexcept;

  /// Takes `circuit` as the user's (null for none) and crossfades to it. While the slot has no room, because earlier
  /// ones are fading or uncollected, it returns false and leaves `circuit` alone: offer it again later. Audio thread.
  bool offer(std::unique_ptr<PreparedCircuit>& circuit) noexcept;

  /// A circuit that the slot has done with, or null. Call it on the audio thread, and destroy the result elsewhere.
  std::unique_ptr<PreparedCircuit> take_retired() noexcept;

  /// Whether the expression pedal works a knob of the present circuit, rather than the loudness.
  bool uses_expression() const noexcept;

  /// How long the output may be silent and yet sound again with no input: an echo's delay.
  double longest_gap_seconds() const noexcept;

  /// 0 while off.
  double latency_frames() const noexcept;
  std::uint32_t faults() const noexcept;
};

}  // namespace reedbar::effects
