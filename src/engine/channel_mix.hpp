#pragma once

#include <array>
#include <vector>

#include "dsp/ramp.hpp"
#include "engine/channel_states.hpp"

namespace reedbar {

/// A gain for each channel, split in two. The loudest channel's is `common`, and acts behind the amplifiers, where it
/// leaves the tone alone. Only what a channel has less than that is taken off its reeds, so one channel alone drives
/// the amplifiers as hard at any loudness.
class SplitGain {
 public:
  using Gains = std::array<float, midi::channel_count>;

  explicit SplitGain(double sample_rate)
      : ramps_(midi::channel_count, dsp::Ramp(sample_rate)), common_ramp_(sample_rate) {
    targets_.fill(1);
    reset();
  }

  void aim(const Gains& gains, ChannelSet played) noexcept;
  void reset() noexcept;

  /// Returns whether anything moved.
  bool tick() noexcept { return !settled_ && glide(); }

  /// For a channel with no note sounding, which has nothing to glide.
  void arrive(int channel) noexcept;

  bool gliding() const noexcept { return !settled_; }
  float common() const noexcept { return common_; }
  float target(int channel) const noexcept { return targets_[channel]; }
  float at_reeds(int channel) const noexcept;

 private:
  bool glide() noexcept;

  Gains targets_{};
  float common_ = 1;
  std::vector<dsp::Ramp> ramps_;
  dsp::Ramp common_ramp_;  // Glides as the unit that applies it does, so that the product never overshoots.
  bool settled_ = true;
};

/// The loudness that expression (CC11) and volume (CC7) give each channel, by General MIDI's square law.
class ChannelMix {
 public:
  explicit ChannelMix(double sample_rate) : expression_(sample_rate), volume_(sample_rate) {}

  /// `pedal_taken` says that expression works a circuit's knob, such as a wah's. A wah leaves the pedal anywhere, often
  /// at the heel; so afterwards a channel stays at full loudness until its pedal has come up to meet it.
  void aim(const ChannelStates& channels, bool obeys_volume, bool pedal_taken) noexcept;
  void reset() noexcept;

  /// Returns whether anything moved.
  bool tick() noexcept {
    const bool moved = expression_.tick();
    return volume_.tick() || moved;
  }
  void arrive(int channel) noexcept;

  bool gliding() const noexcept { return expression_.gliding() || volume_.gliding(); }
  float common_expression() const noexcept { return expression_.common(); }
  float common_volume() const noexcept { return volume_.common(); }
  float target(int channel) const noexcept { return expression_.target(channel) * volume_.target(channel); }
  float at_reeds(int channel) const noexcept { return expression_.at_reeds(channel) * volume_.at_reeds(channel); }

 private:
  SplitGain expression_, volume_;
  ChannelSet waiting_for_pedal_;
};

}  // namespace reedbar
