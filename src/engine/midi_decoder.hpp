#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "engine/keyboard.hpp"

namespace reedbar {

/// Turns MIDI 1.0 messages into moves of keys, pedals and wheels, and into tunings.
class MidiDecoder {
 public:
  /// What the chain must do about a message. Pitch is the reeds' own affair, and a `fader` is a `remix` if it
  /// is obeyed.
  enum class Outcome { nothing, wake, remix, fader, silence_all };

  /// All outlive it.
  MidiDecoder(Keyboard& keyboard, Notes& notes, ChannelStates& channels, MidiTuning& tuning) noexcept
      : keyboard_(keyboard), notes_(notes), channels_(channels), tuning_(tuning) {}

  /// `listened_channel` is 1 to 16, or 0 for all. An MPE master channel brings its members.
  bool strikes_a_key(std::span<const std::uint8_t> message, int listened_channel) const noexcept;

  /// A note is released whatever the channel.
  Outcome decode(std::span<const std::uint8_t> message, int listened_channel) noexcept;

  /// Lifts the pedals and centres the bends, and leaves all that sets the loudness.
  void let_go() noexcept;

  /// The same, and returns expression and the mod wheel to rest.
  void reset_controllers() noexcept;

  /// Forgets every message so far.
  void reset() noexcept;

  /// Whether that channel, from 0, is the one listened to or a member of its zone.
  bool listens_to(int channel, int listened_channel) const noexcept;

 private:
  /// What one message leaves for a later one.
  struct Pending {
    int velocity_fraction = 0;  // From CC88, for the next note alone.
    int registered_parameter = midi::no_parameter;
  };

  void system_exclusive(std::span<const std::uint8_t> message) noexcept;
  Outcome control_change(int channel, int number, int value) noexcept;
  Outcome pedal(int channel, int number, int value) noexcept;
  Outcome enter_data(int channel, int number, int value) noexcept;
  Outcome configure_zone(int channel, int members) noexcept;
  Outcome reset_channel(int channel) noexcept;
  Outcome stop_sound(int channel) noexcept;
  void lift_keys(ChannelSet channels) noexcept;

  Keyboard& keyboard_;
  Notes& notes_;
  ChannelStates& channels_;
  MidiTuning& tuning_;
  std::array<Pending, midi::channel_count> pending_;
};

}  // namespace reedbar
