#pragma once

#include <algorithm>
#include <bitset>

#include "engine/midi.hpp"

namespace reedbar {

using ChannelSet = std::bitset<midi::channel_count>;

/// The zones of MIDI Polyphonic Expression. The lower has the first channel as its master and members upwards from it;
/// the upper has the last, and members downwards. Channels count from 0.
class MpeZones {
 public:
  /// `assumed` gives a lower zone of all channels for as long as no message has made one.
  explicit MpeZones(bool assumed = false) noexcept : assumed_(assumed) {}

  /// From a configuration message. The other zone gives way. Returns false if the channel cannot be a master.
  bool configure(int master, int members) noexcept {
    if (master != 0 && master != last) return false;
    int &own = master == 0 ? lower_ : upper_, &other = master == 0 ? upper_ : lower_;
    own = std::min(members, last);
    if (own > 0) other = std::clamp(last - 1 - own, 0, other);
    return true;
  }

  bool assumed() const noexcept { return assumed_; }

  /// The channel itself, unless it is a member.
  int master_of(int channel) const noexcept {
    return channel <= lower() ? 0 : channel >= last - upper_ ? last : channel;
  }
  bool is_member(int channel) const noexcept { return master_of(channel) != channel; }

  /// A master and its members, or any other channel alone.
  ChannelSet led_by(int channel) const noexcept {
    ChannelSet led;
    for (int other = 0; other <= last; ++other) led[other] = other == channel || master_of(other) == channel;
    return led;
  }

  ChannelSet channels() const noexcept {
    return (lower() > 0 ? led_by(0) : ChannelSet()) | (upper_ > 0 ? led_by(last) : ChannelSet());
  }

 private:
  static constexpr int last = midi::channel_count - 1;

  int lower() const noexcept { return assumed_ && lower_ == 0 && upper_ == 0 ? last : lower_; }

  bool assumed_;
  int lower_ = 0, upper_ = 0;  // How many members each has.
};

}  // namespace reedbar
