#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "engine/keyboard.hpp"

namespace reedbar {

/// Where the wheels and the expression pedal stand.
struct Controllers {
  float bend_semitones = 0;
  float modulation = 0;
  float expression = -1;  // Negative until it first moves.
};

/// Turns MIDI 1.0 channel messages into moves of keys, pedals and wheels. All channels play the one piano.
class MidiDecoder {
 public:
  enum class Outcome { ignored, played, silence_all };

  explicit MidiDecoder(Keyboard& keyboard) noexcept : keyboard_(keyboard) {}

  static bool strikes_a_key(std::span<const std::uint8_t> message) noexcept;

  /// `listened_channel` is 1 to 16, or 0 for all. A note is released whatever the channel.
  Outcome decode(std::span<const std::uint8_t> message, int listened_channel) noexcept;

  /// Lifts the pedals and centres the bend, and leaves all that sets the loudness.
  void let_go() noexcept;

  /// Lifts the pedals and returns the wheels to rest.
  void reset_controllers() noexcept;

  /// The same, and forgets the bend range.
  void reset() noexcept;

  const Controllers& controllers() const noexcept { return controllers_; }

 private:
  static constexpr int no_registered_parameter = 0x3FFF;

  struct Channel {
    int velocity_fraction = 0;  // From CC88, for the next note alone.
    int registered_parameter = no_registered_parameter;
    int bend_range_cents = 200;
  };

  Outcome control_change(int channel, int number, int value) noexcept;

  Keyboard& keyboard_;
  Controllers controllers_;
  std::array<Channel, 16> channels_;
};

}  // namespace reedbar
