#pragma once

#include <readerwriterqueue/readerwriterqueue.h>

#include <atomic>
#include <cstdint>
#include <memory>

#include "effects/slot/circuit_slot.hpp"
#include "engine/engine.hpp"
#include "engine/midi.hpp"
#include "server/audio/latest.hpp"
#include "server/commands/message.hpp"

namespace reedbar::server {

/// All that passes between the control thread and one engine's audio thread. Each member has one writer and one
/// reader, and none locks. The queues are used through try_enqueue() alone, which never allocates.
struct AudioLink {
  template <class Item>
  using Queue = moodycamel::ReaderWriterQueue<Item>;
  using Circuit = std::unique_ptr<effects::PreparedCircuit>;

  explicit AudioLink(double rate) : sample_rate(rate) {}

  const double sample_rate;

  // To the audio thread.
  Latest<ParameterValues> values;
  Latest<Tuning> tuning;
  Latest<ControllerSet> claimed_controllers;  // Learnt ones, which the engine must not hear.
  Queue<MidiBytes> remote_midi{511};          // System reset stands for panic, which so keeps its place.
  Queue<Circuit> circuits{1};
  std::atomic<bool> release_wanted = false;  // Any thread may set it.

  // From the audio thread.
  Queue<MidiBytes> claimed_midi{4095};  // Program changes and claimed controllers.
  Queue<Circuit> retired_circuits{7};
  Latest<EngineStatus> status;
  std::atomic<float> peak = 0;  // Since the reader last cleared it.
  std::atomic<std::uint32_t> periods = 0;
};

}  // namespace reedbar::server
