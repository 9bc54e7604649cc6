#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "dsp/latency_pad.hpp"
#include "dsp/switch_fade.hpp"
#include "effects/slot/pedal.hpp"

namespace reedbar::effects {

/// Values of SlotSettings::circuit. The built-in circuits follow.
inline constexpr int no_circuit = 0;
inline constexpr int user_circuit = 1;

/// Where on the pedalboard a slot can be.
enum class Place { before_overdrive, after_overdrive, after_cabinet };

constexpr unsigned bit_of(Place place) noexcept { return 1U << static_cast<unsigned>(place); }

struct SlotSettings {
  int circuit = no_circuit;
  std::array<float, slot_knob_count> knobs{0.5F, 0.5F, 0.5F, 0.5F};
  float level_db = 0;
  float expression = -1;  // This and the next are as in PedalSettings.
  double sync_seconds = 0;
  Place place = Place::after_overdrive;
  bool tails = false;                // A pedal with a delay or a reverb rings out when it is left.
  std::shared_ptr<Pedal> file = {};  // The user's. Its owner keeps a reference, so that it is not freed here.
  Scope* scope = nullptr;            // For the chosen pedal.
};

/// The netlist of the built-in circuit with that SlotSettings::circuit value, or "".
std::string_view built_in_netlist(int circuit) noexcept;

/// Plays a built-in pedal or the user's. Keeps the contract of dsp::ControlClock.
///
/// One crossfade runs at a time, and the next goes straight to the latest choice. One tail rings at a time, and gives
/// way to a newer one. So however fast the choice changes, at most three pedals run and none is cut off.
class CircuitSlot {
 public:
  /// Compiles every built-in circuit, so that choosing one needs no other thread.
  explicit CircuitSlot(double sample_rate, dsp::Latency latency = dsp::Latency::least,
                       Watchable watchable = Watchable::no);

  void reset(const SlotSettings& settings) noexcept;
  void tick(const SlotSettings& settings) noexcept;

  /// Comes once for each of places(), since a tail stays where it was when the slot moves.
  void process(Place place, float* audio, int frames) noexcept;

  /// The bit_of() each place in which a pedal runs during this tick.
  unsigned places() const noexcept;
  int running_pedals() const noexcept;

  /// Whether the expression pedal would work a knob of the pedal that these settings choose.
  bool takes_expression(const SlotSettings& settings) const noexcept;

  /// How long the output may be silent and yet sound again with no input: an echo's delay.
  double longest_gap_seconds() const noexcept;

  std::uint32_t faults() const noexcept { return faults_; }

 private:
  /// A running pedal. Without tails it leaves by its return; with them it leaves by its send, and rings on.
  struct Loop {
    explicit Loop(double sample_rate) : send(sample_rate), ret(sample_rate) {}

    bool playing() const noexcept { return pedal && send_on && return_on; }
    bool ringing() const noexcept { return pedal && !send_on && return_on; }
    bool fading() const noexcept { return pedal && (send.fading() || ret.fading()); }

    std::shared_ptr<Pedal> pedal;  // Null while the loop is free.
    Place place = Place::after_overdrive;
    dsp::SwitchFade send, ret;
    bool send_on = false, return_on = false;
    double ringing_seconds = 0, quiet_seconds = 0;
  };

  const std::shared_ptr<Pedal>& chosen(const SlotSettings& settings) const noexcept;
  void connect(const SlotSettings& settings, bool at_once) noexcept;
  void change(const SlotSettings& settings) noexcept;
  void age_tail(Loop& loop, bool tails) const noexcept;
  void move_fades() noexcept;
  void add_loop(Loop& loop, const float* input, float* wet, float* dry_share, int frames) noexcept;

  double tick_seconds_;
  std::vector<std::shared_ptr<Pedal>> by_choice_;  // Null for no_circuit and user_circuit.
  std::array<Loop, 3> loops_;
  dsp::LatencyPad pad_;
  std::uint32_t faults_ = 0;
};

}  // namespace reedbar::effects
