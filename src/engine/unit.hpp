#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>

#include "dsp/latency_pad.hpp"
#include "effects/slot/circuit_slot.hpp"
#include "engine/parts.hpp"

namespace reedbar {

/// All that a unit's settings can depend on.
struct Controls {
  const ParameterValues& values;
  const Parts& parts;
  double quarter_seconds = 0;             // 0 while no tempo is known.
  float expression = -1;                  // The pedal, 0 to 1; negative until it first moves.
  const double* tremolo_phase = nullptr;  // Null without a piano.
  float expression_gain = 1;
  float volume_gain = 1;            // From CC7.
  float pan = 0;                    // From CC10: −1 to 1.
  effects::Scope* scope = nullptr;  // While it sweeps.
  bool expression_taken = false;    // Set by a unit that the pedal works.
};

/// Audio on its way through the units. It is mono, in `left`, until a unit needs both sides.
struct Signal {
  float* left;
  float* right;
  int frames;
  bool stereo = false;

  void make_stereo() noexcept {
    if (!stereo) std::copy_n(left, frames, right);
    stereo = true;
  }
};

/// An effect as the pedalboard sees it: the contract of dsp::ControlClock, with the settings taken from Controls.
class Unit {
 public:
  virtual ~Unit() = default;

  /// Works out the settings that reset() and tick() will use from now on.
  virtual void configure(Controls& controls) noexcept = 0;
  virtual void reset() noexcept = 0;

  /// Returns the effects::bit_of() each place where it must run in this tick. At 0 it is off, and is left alone until
  /// it is next configured.
  virtual unsigned tick() noexcept = 0;
  virtual void process(effects::Place place, Signal& signal) noexcept = 0;

  /// For how long its tail may be silent and then sound again.
  virtual double longest_gap_seconds() const noexcept = 0;
  virtual std::uint32_t faults() const noexcept = 0;
};

/// One row of the unit list.
struct UnitInfo {
  Group group;
  effects::Place place;  // A slot's is only its default.
  std::unique_ptr<Unit> (*make)(double sample_rate, dsp::Latency latency, effects::Place place,
                                effects::Watchable watchable);
};

/// Every unit. The sound goes through the three places in turn, and through the units in each in this order.
std::span<const UnitInfo> unit_list() noexcept;

/// Makes a Unit of a class with reset(settings), tick(settings), a mono or stereo process(), and off(). A class that
/// delays the sound takes a dsp::Latency; longest_gap_seconds() and faults() are for those that have them.
template <class Effect, auto settings_from>
class UnitOf final : public Unit {
 public:
  UnitOf(double sample_rate, dsp::Latency latency, effects::Place place, effects::Watchable watchable)
      : effect_(make_effect(sample_rate, latency, watchable)), place_(place) {}

  static std::unique_ptr<Unit> make(double sample_rate, dsp::Latency latency, effects::Place place,
                                    effects::Watchable watchable) {
    return std::make_unique<UnitOf>(sample_rate, latency, place, watchable);
  }

  void configure(Controls& controls) noexcept override {
    settings_ = settings_from(controls);
    if constexpr (is_slot) controls.expression_taken = controls.expression_taken || effect_.takes_expression(settings_);
  }

  void reset() noexcept override { effect_.reset(settings_); }

  unsigned tick() noexcept override {
    effect_.tick(settings_);
    if constexpr (is_slot) {
      return effect_.places();
    } else {
      return effect_.off() ? 0 : effects::bit_of(place_);
    }
  }

  void process([[maybe_unused]] effects::Place place, Signal& signal) noexcept override {
    if constexpr (is_slot) {
      effect_.process(place, signal.left, signal.frames);
    } else if constexpr (requires { effect_.process(signal.left, signal.frames); }) {
      effect_.process(signal.left, signal.frames);
    } else {
      signal.make_stereo();
      effect_.process(signal.left, signal.right, signal.frames);
    }
  }

  double longest_gap_seconds() const noexcept override {
    if constexpr (requires { effect_.longest_gap_seconds(); }) return effect_.longest_gap_seconds();
    return 0;
  }

  std::uint32_t faults() const noexcept override {
    if constexpr (requires { effect_.faults(); }) return effect_.faults();
    return 0;
  }

 private:
  static constexpr bool is_slot = std::is_same_v<Effect, effects::CircuitSlot>;

  static Effect make_effect(double sample_rate, [[maybe_unused]] dsp::Latency latency,
                            [[maybe_unused]] effects::Watchable watchable) {
    if constexpr (is_slot) {
      return Effect(sample_rate, latency, watchable);
    } else if constexpr (std::is_constructible_v<Effect, double, dsp::Latency>) {
      return Effect(sample_rate, latency);
    } else {
      return Effect(sample_rate);
    }
  }

  Effect effect_;
  std::invoke_result_t<decltype(settings_from), const Controls&> settings_{};
  effects::Place place_;
};

}  // namespace reedbar
