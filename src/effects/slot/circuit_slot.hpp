#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "dsp/latency_pad.hpp"
#include "dsp/switch_fade.hpp"
#include "effects/slot/prepared_circuit.hpp"

namespace reedbar::effects {

/// The netlist of the built-in circuit with that SlotSettings::circuit value, or "".
std::string_view built_in_netlist(int circuit) noexcept;

/// Plays a built-in circuit or the user's, DC-blocked and limited. Keeps the contract of dsp::ControlClock.
///
/// One crossfade runs at a time, and the next goes straight to the latest choice. So however fast the choice changes,
/// at most two circuits run and neither is cut off.
class CircuitSlot {
 public:
  /// Compiles every built-in circuit, so that choosing one needs no other thread.
  explicit CircuitSlot(double sample_rate, dsp::Latency latency = dsp::Latency::least);

  void reset(const SlotSettings& settings) noexcept;
  void tick(const SlotSettings& settings) noexcept;
  void process(float* audio, int frames) noexcept;

  /// Takes `circuit` as the user's (null for none) and crossfades to it. While the slot has no room, because earlier
  /// ones are fading or uncollected, it returns false and leaves `circuit` alone: offer it again later. Audio thread.
  bool offer(std::unique_ptr<PreparedCircuit>& circuit) noexcept;

  /// A circuit that the slot has done with, or null. Call it on the audio thread, and destroy the result elsewhere.
  std::unique_ptr<PreparedCircuit> take_retired() noexcept;

  /// Whether a crossfade is due or under way. It moves on only while the slot is ticked and processed.
  bool changing() const noexcept { return fade_.fading() || chosen() != playing_; }

  /// Whether the expression pedal works a knob of the present circuit, rather than the loudness.
  bool uses_expression() const noexcept { return playing_ != nullptr && playing_->uses_expression(); }

  /// How long the output may be silent and yet sound again with no input: an echo's delay.
  double longest_gap_seconds() const noexcept { return playing_ != nullptr ? playing_->longest_gap_seconds() : 0; }

  std::uint32_t faults() const noexcept;

 private:
  PreparedCircuit* chosen() const noexcept;
  void play(PreparedCircuit* circuit, float* audio, int frames) const noexcept;

  std::vector<std::unique_ptr<PreparedCircuit>> built_in_;
  std::unique_ptr<PreparedCircuit> users_;
  std::unique_ptr<PreparedCircuit> replaced_;  // The user's previous one, which may still be heard.
  std::uint32_t retired_faults_ = 0;

  int choice_ = no_circuit;
  PreparedCircuit* playing_ = nullptr;  // Null is the dry signal, here and below.
  PreparedCircuit* leaving_ = nullptr;
  dsp::SwitchFade fade_;  // From leaving_ to playing_.
  dsp::LatencyPad pad_;
};

}  // namespace reedbar::effects
