#pragma once

#include <array>
#include <optional>

#include "engine/channel_control.hpp"

namespace reedbar {

/// Where each channel's wheels and pedals stand, and whose notes they act on. Channels count from 0.
class ChannelStates {
 public:
  /// Registered parameters 0, 1 and 2.
  struct Registered {
    std::optional<int> bend_range_cents;
    int fine_tuning = midi::centre_14_bits;
    int coarse_semitones = 0;
  };

  /// From now on the channel's controllers act on its own notes alone. Returns false if that was so already.
  bool start_playing(int channel) noexcept;
  void forget_who_played() noexcept;
  ChannelSet played() const noexcept { return played_; }

  /// Whether the channel acts on all notes: it has played none, and is in no zone.
  bool noteless(int channel) const noexcept { return noteless_[channel]; }

  const MpeZones& zones() const noexcept { return zones_; }

  /// Channels whose part changes return to their usual bend range, and are centred.
  void set_zones(const MpeZones& zones) noexcept;

  /// `wheel` is −1 to 1.
  void move_bend(int channel, float wheel) noexcept;
  void move_expression(int channel, float position) noexcept;
  void move_volume(int channel, float position) noexcept { volume_.move(channel, position, noteless_); }
  void move_pan(int channel, float position) noexcept { pan_.move(channel, position, noteless_); }
  void move_modulation(float position) noexcept { modulation_ = position; }

  Registered& registered(int channel) noexcept { return registered_[channel]; }
  int bend_range_cents(int channel) const noexcept;

  /// A member's range is that of all the members of its zone.
  void set_bend_range(int channel, int cents) noexcept;

  void centre_bends() noexcept { bend_.forget(ChannelSet().set(), noteless_); }

  /// Returns their bend and expression to rest. Volume and pan stay, as General MIDI has it.
  void reset_controllers(ChannelSet channels) noexcept;

  /// Returns the mod wheel to rest, and a wah to its knob.
  void reset_shared_controllers() noexcept;
  void reset_registered() noexcept { registered_ = {}; }

  /// What moves all of the channel's notes, ringing on or not. A member's is its master's.
  float bend_semitones(int channel) const noexcept { return bend_.followed(zones_.master_of(channel)); }

  /// What a member adds to that for the key that it holds.
  float note_bend_semitones(int channel) const noexcept { return zones_.is_member(channel) ? bend_.own(channel) : 0; }
  double tuning_semitones(int channel) const noexcept;

  /// 0 to 1, and 1 at rest.
  float expression(int channel) const noexcept { return with_master(expression_, channel); }
  float volume(int channel) const noexcept { return with_master(volume_, channel); }

  /// From −1 at the left to 1. The piano has one output, so this is the mean of the channels that have played.
  float pan() const noexcept;
  float modulation() const noexcept { return modulation_; }

  /// The expression pedal that moved last, for a wah; negative until one does.
  float last_expression() const noexcept { return last_expression_; }

 private:
  float with_master(const ChannelControl& control, int channel) const noexcept {
    return control.followed(zones_.master_of(channel)) * (zones_.is_member(channel) ? control.own(channel) : 1);
  }
  void regroup() noexcept;

  MpeZones zones_;
  ChannelSet played_;
  ChannelSet noteless_ = ChannelSet().set();
  ChannelControl bend_{0}, expression_{1}, volume_{1}, pan_{0};
  std::array<Registered, midi::channel_count> registered_{};
  float modulation_ = 0;
  float last_expression_ = -1;
};

}  // namespace reedbar
