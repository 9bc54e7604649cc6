#pragma once

#include <array>
#include <cstdint>

#include "engine/mpe_zones.hpp"

namespace reedbar {

/// One wheel or pedal on every channel. A channel follows whichever moved last: its own, or that of a `noteless`
/// channel, such as a pedal unit's.
class ChannelControl {
 public:
  explicit ChannelControl(float rest) noexcept : rest_(rest) {
    own_.fill(rest);
    followed_.fill(rest);
  }

  float own(int channel) const noexcept { return own_[channel]; }
  float followed(int channel) const noexcept { return followed_[channel]; }

  void move(int channel, float value, ChannelSet noteless) noexcept {
    own_[channel] = followed_[channel] = value;
    moved_at_[channel] = ++moves_;
    if (noteless[channel]) followed_.fill(value);
  }

  /// As if they had never moved.
  void forget(ChannelSet channels, ChannelSet noteless) noexcept {
    for (int channel = 0; channel < midi::channel_count; ++channel) {
      if (!channels[channel]) continue;
      own_[channel] = rest_;
      moved_at_[channel] = 0;
    }
    regroup(noteless);
  }

  /// At a channel's first note. A song sets up all its channels before any plays, and each must start from its own.
  void prefer_own(int channel) noexcept {
    if (moved_at_[channel] != 0) moved_at_[channel] = ++moves_;
  }

  /// For when the noteless channels have changed.
  void regroup(ChannelSet noteless) noexcept {
    std::uint64_t latest = 0;
    float shared = rest_;
    for (int channel = 0; channel < midi::channel_count; ++channel) {
      if (!noteless[channel] || moved_at_[channel] <= latest) continue;
      latest = moved_at_[channel];
      shared = own_[channel];
    }
    for (int channel = 0; channel < midi::channel_count; ++channel) {
      followed_[channel] = moved_at_[channel] > latest ? own_[channel] : shared;
    }
  }

 private:
  float rest_;
  std::array<float, midi::channel_count> own_{}, followed_{};
  std::array<std::uint64_t, midi::channel_count> moved_at_{};
  std::uint64_t moves_ = 0;
};

}  // namespace reedbar
