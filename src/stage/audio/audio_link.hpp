#pragma once

#include <readerwriterqueue/readerwriterqueue.h>

#include <atomic>
#include <cstdint>

#include "engine/engine.hpp"
#include "engine/midi.hpp"
#include "patch/exchange.hpp"
#include "stage/commands/message.hpp"

namespace reedbar::stage {

/// All that passes between the control thread and one engine's audio thread. Each member has one writer and one
/// reader, and none locks. The queues are used through try_enqueue() alone, which never allocates.
struct AudioLink {
  template <class Item>
  using Queue = moodycamel::ReaderWriterQueue<Item>;

  /// In `remote_midi`, this status byte, which MIDI leaves undefined, gives the pedal in the next byte back to the
  /// keyboards.
  static constexpr std::uint8_t release_pedal = 0xF9;

  explicit AudioLink(double rate) : sample_rate(rate) {}

  const double sample_rate;

  // To the audio thread.
  patch::Exchange sound;
  patch::Latest<ControllerSet> claimed_controllers;  // Learnt ones, which the engine must not hear.
  Queue<MidiBytes> remote_midi{511};                 // System reset stands for panic, which so keeps its place.
  std::atomic<bool> release_wanted = false;          // Any thread may set it.

  // From the audio thread.
  Queue<MidiBytes> claimed_midi{4095};  // Program changes and claimed controllers.
  patch::Latest<EngineStatus> status;
  std::atomic<float> peak = 0;  // Since the reader last cleared it.
  std::atomic<std::uint32_t> periods = 0;
};

}  // namespace reedbar::stage
