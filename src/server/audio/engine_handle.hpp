#pragma once

#include <array>
#include <bitset>
#include <deque>
#include <memory>
#include <optional>

#include "effects/slot/circuit_slot.hpp"
#include "engine/engine.hpp"
#include "engine/midi.hpp"
#include "server/commands/message.hpp"
#include "server/timing.hpp"

namespace reedbar::server {

struct AudioLink;

/// The control thread's end of the engine. Engines come and go with JACK; this holds what each must be told.
class EngineHandle {
 public:
  /// Turns to a new engine, or to none. Returns whether it differs from the last.
  bool attach(const std::shared_ptr<AudioLink>& link);

  /// Nothing while there is no engine.
  std::optional<double> sample_rate() const;

  const ParameterValues& values() const { return values_; }
  void set(const ParameterValues& values);
  void set(Param param, float value);
  void set_tuning(const Tuning& tuning);
  void claim(const ControllerSet& controllers);

  /// The circuit must be made for sample_rate(), and goes with this engine.
  void offer(std::unique_ptr<effects::PreparedCircuit> circuit);

  /// When the audio thread has all that it can take, note-ons are dropped, and everything else waits its turn.
  void play(const MidiBytes& message);
  void panic();

  /// Lifts the keys and pedals that play() left down, and leaves the keyboards' alone.
  void release_remote();

  /// The next program change or claimed controller from the keyboards.
  std::optional<MidiBytes> take_claimed();

  /// Passes on what waits, frees old circuits and reads the meters. Call it every few milliseconds.
  void tick(Clock::time_point now);

  const EngineStatus& status() const { return status_; }
  float recent_peak() const;

 private:
  void track(const MidiBytes& message);
  void flush();

  std::shared_ptr<AudioLink> link_;
  ParameterValues values_;
  Tuning tuning_ = Tuning::equal_temperament();
  ControllerSet claimed_{};
  std::unique_ptr<effects::PreparedCircuit> waiting_circuit_;
  std::deque<MidiBytes> backlog_;
  std::array<std::bitset<128>, 16> remote_keys_{};
  std::bitset<16> remote_pedals_;  // The channels on which one has moved.

  EngineStatus status_;
  std::array<float, 2> peaks_{};  // Of this interval and the last.
  Interval peak_interval_{std::chrono::milliseconds(150)};
};

}  // namespace reedbar::server
