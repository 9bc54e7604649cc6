#pragma once

#include <cstdint>

#include "dsp/ramp.hpp"
#include "effects/width.hpp"
#include "engine/midi_decoder.hpp"
#include "engine/unit_settings.hpp"
#include "piano/amplifier/amplifier.hpp"
#include "piano/reed_bar.hpp"

namespace reedbar {

/// Every unit's settings, as the parameters and the wheels give them together.
struct ChainSettings {
  ChainSettings(const ParameterValues& values, const Controllers& controllers) noexcept;

  piano::ReedSettings reeds;
  piano::AmplifierSettings amplifier;
  effects::OverdriveSettings overdrive;
  effects::SlotSettings slot;
  effects::TubeSettings tube;
  effects::ReverbSettings reverb;
  float expression_gain;
  float width;
  float output_gain;
};

/// The sound's path, from the reeds to the stereo output. Keeps the contract of dsp::ControlClock.
class Chain {
 public:
  Chain(double sample_rate, const piano::Voicing& voicing);

  void reset(const ChainSettings& settings) noexcept;
  void tick(const ChainSettings& settings) noexcept;
  void process(float* left, float* right, int frames) noexcept;

  /// Whether the chain has been silent for so long that only a key or a change of settings can make it sound.
  bool idle() const noexcept { return idle_; }
  void wake() noexcept;

  /// Stands in for a whole tick while idle.
  void rest(const ChainSettings& settings) noexcept { amplifier_.rest(settings.amplifier); }

  piano::ReedBar& reeds() noexcept { return reeds_; }
  effects::CircuitSlot& slot() noexcept { return slot_; }
  int sounding_reeds() const noexcept { return idle_ ? 0 : reeds_.sounding_reeds(); }

  /// The piano's own. Each unit that is on adds up to 4 frames, which are left out: Carla answers a change of the
  /// figure by silencing every note, and padding for units that are off would only make the keys later.
  int latency_frames() const noexcept;
  std::uint32_t faults() const noexcept;

 private:
  float expression_gain(const ChainSettings& settings) const noexcept;

  double sample_rate_;
  piano::ReedBar reeds_;
  piano::Amplifier amplifier_;
  effects::Overdrive overdrive_;
  effects::CircuitSlot slot_;
  effects::TubePreamp tube_;
  dsp::Ramp expression_;
  effects::Reverb reverb_;
  effects::Width width_;
  dsp::Ramp left_level_, right_level_;

  bool reeds_sounding_ = false;
  bool heard_in_tick_ = false;
  std::int64_t quiet_frames_ = 0;
  bool idle_ = false;
};

}  // namespace reedbar
