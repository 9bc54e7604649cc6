#pragma once

#include <readerwriterqueue/readerwriterqueue.h>

#include <atomic>
#include <cstdint>

#include "effects/slot/scope.hpp"
#include "engine/engine.hpp"
#include "engine/midi.hpp"
#include "patch/exchange.hpp"
#include "stage/audio/midi_source.hpp"

namespace reedbar::stage {

/// All that passes between the control thread and one engine's audio thread. Each member has one writer and one
/// reader, and none locks. The queues are used through try_enqueue() alone, which never allocates.
/// In a browser the two have separate memories, so a new member needs a record in browser/packets.hpp.
struct AudioLink {
  template <class Item>
  using Queue = moodycamel::ReaderWriterQueue<Item>;

  /// A status byte that MIDI leaves undefined. In either direction it says that its source has gone.
  static constexpr std::uint8_t source_gone = 0xF9;

  /// Another, for a new engine. The next byte is a channel that is a keyboard's, and not a pedal unit's.
  static constexpr std::uint8_t channel_has_played = 0xFD;

  struct Played {
    std::uint64_t frame;  // Since the engine was made.
    MidiBytes bytes;
  };

  explicit AudioLink(double rate) : sample_rate(rate) {}

  const double sample_rate;
  std::atomic<bool> attached = false;  // The player's settings have been sent. Any thread may read it.

  // To the audio thread.
  patch::Exchange sound;
  patch::Latest<Claims> claims;
  patch::Latest<effects::SweepRequest> sweep_wanted;
  Queue<SourcedMidi> remote_midi{511};       // System reset stands for panic, which so keeps its place.
  std::atomic<bool> release_wanted = false;  // Of every source. Any thread may set it.

  // From the audio thread.
  Queue<SourcedMidi> controls{4095};  // What may be mapped. Active sensing says that a device's has stopped.
  Queue<Played> played{4095};         // What the engine was given.
  patch::Latest<EngineStatus> status;
  patch::Latest<effects::Sweep> sweep;
  std::atomic<float> peak = 0;  // Since the reader last cleared it.
  std::atomic<std::uint32_t> periods = 0;
};

}  // namespace reedbar::stage
