#pragma once

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <mutex>
#include <string>

#include "stage/channel_settings.hpp"
#include "stage/commands/message.hpp"

namespace reedbar::stage {

/// The last half hour of what the piano was given to play. Any thread but the audio thread.
class Take {
 public:
  static constexpr std::uint32_t max_length_ms = 30 * 60 * 1000;

  /// A longer pause counts as this, so that a break does not push out the set before it.
  static constexpr std::uint32_t max_pause_ms = 30 * 1000;

  /// 4 MiB, and half an hour at 290 messages a second.
  static constexpr std::size_t max_messages = 1 << 19;

  /// A channel message. `seconds` may count from any moment.
  void add(double seconds, const MidiBytes& message);

  /// For a new engine, in which no key or pedal is down.
  void interrupt();

  /// Whether it has no note.
  bool empty() const;
  double seconds() const;

  /// A Standard MIDI File, from the first note. It starts with the controllers as they then stood, and leaves no key
  /// down.
  std::string midi_file() const;

 private:
  struct Event {
    std::uint32_t delay_ms;  // After the one before.
    MidiBytes bytes;
  };

  void drop_oldest();

  mutable std::mutex mutex_;  // Guards the rest.
  std::deque<Event> events_;  // The first is a note-on, without a delay.
  ChannelSettings settings_;  // As they stood before that.
  std::int64_t last_ms_ = 0;
  std::uint32_t length_ms_ = 0;
  std::bitset<16> channels_;  // Those that have played since the last interruption.
};

}  // namespace reedbar::stage
