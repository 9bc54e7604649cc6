#pragma once

#include <cstdint>
#include <memory>

#include "engine/channel_mix.hpp"
#include "engine/pedalboard.hpp"
#include "engine/tempo.hpp"
#include "piano/amplifier/amplifier.hpp"
#include "piano/reed_bar.hpp"

namespace reedbar {

/// All that the chain's settings come from.
struct ChainInputs {
  const ParameterValues& values;
  const Parts& parts;
  const ChannelStates& channels;
  const Tempo& tempo;
  effects::Scope* scope;
};

/// The sound's path: the reeds, the piano's amplifier and the pedalboard. Keeps the contract of dsp::ControlClock,
/// with the settings read from its inputs.
class Chain {
 public:
  Chain(double sample_rate, effects::Watchable watchable);

  void reset(const ChainInputs& inputs) noexcept;
  void tick(const ChainInputs& inputs) noexcept;
  void process(float* left, float* right, int frames, const float* input) noexcept;

  /// Says that the inputs have changed, and ends any idling.
  void wake() noexcept;

  /// Says that the channels' loudness may have changed. It takes no waking.
  void remix() noexcept { mix_changed_ = true; }

  /// Gives the reeds the settings of this very frame, not those of the last tick.
  void prepare_blow(const ChainInputs& inputs) noexcept;

  /// Gives the reeds the voicing that `model` chooses.
  void choose_voicing(const ChainInputs& inputs) noexcept;

  /// Whether the chain has been silent for so long that only a key or a change of settings can make it sound. It then
  /// needs ticks, but no process().
  bool idle() const noexcept { return idle_; }

  piano::ReedBar& reeds() noexcept { return reeds_; }
  ChannelMix& mix() noexcept { return mix_; }

  /// Whether the last tick moved the mix.
  bool mix_moved() const noexcept { return mix_moved_; }
  int sounding_reeds() const noexcept { return idle_ ? 0 : reeds_.sounding_reeds(); }

  /// The piano's own. Each unit that is on adds up to 4 frames, which are left out: Carla answers a change of the
  /// figure by silencing every note, and padding for units that are off would only make the keys later.
  int latency_frames() const noexcept;
  std::uint32_t faults() const noexcept { return amplifier_.faults() + pedalboard_.faults(); }

 private:
  void configure(const ChainInputs& inputs) noexcept;
  void configure_pedalboard(const ChainInputs& inputs) noexcept;
  void aim_mix(const ChainInputs& inputs) noexcept;
  void follow_tempo(const Tempo& tempo) noexcept;
  void count_silence() noexcept;

  double sample_rate_;
  piano::ReedBar reeds_;
  // Made at the start, in about a millisecond, since `model` may choose them on the audio thread.
  std::shared_ptr<const piano::VoicedReeds> reeds_200a_;
  piano::Amplifier amplifier_;
  Pedalboard pedalboard_;
  ChannelMix mix_;

  piano::ReedSettings reed_settings_;
  piano::AmplifierSettings amplifier_settings_;
  double tremolo_quarters_ = 0;  // The length of a cycle; 0 while it runs free.
  bool inputs_changed_ = false;
  bool mix_changed_ = true;
  bool mix_moved_ = false;
  bool expression_taken_ = false;

  bool reeds_sounding_ = false;
  bool heard_in_tick_ = false;
  std::int64_t quiet_frames_ = 0;
  bool idle_ = false;
  bool odd_tick_ = false;
};

}  // namespace reedbar
