#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>

#include "engine/engine.hpp"
#include "engine/midi.hpp"
#include "stage/commands/message.hpp"
#include "stage/timing.hpp"

namespace reedbar::stage {

struct AudioLink;

/// The control thread's end of the engine. Engines come and go with JACK; this holds what each must be told.
class EngineHandle {
 public:
  /// Turns to a new engine, or to none.
  void attach(const std::shared_ptr<AudioLink>& link);

  /// Nothing while there is no engine.
  std::optional<double> sample_rate() const;

  const ParameterValues& values() const { return values_; }
  void set(const ParameterValues& values);
  void claim(const ControllerSet& controllers);

  /// For the player's own moves, which are counted, so that a change that takes a while can leave them be.
  void set(Param param, float value);
  std::uint64_t moves() const { return moves_; }
  bool moved_since(std::uint64_t moves, Param param) const {
    return last_moves_[static_cast<std::size_t>(param)] > moves;
  }

  /// Changes values and parts in the same instant. The parts must have been made at parts_rate(), in this generation().
  void load(const ParameterValues& values, const Parts& parts);
  double parts_rate() const { return parts_rate_; }

  /// Rises whenever the parts become useless: they are for another rate, or an engine that has gone may still have
  /// them.
  std::uint32_t generation() const { return generation_; }

  /// Whether that has happened since the last load(). Until the next, the engine is muted.
  bool needs_parts() const { return needs_parts_; }

  /// When the audio thread has all that it can take, note-ons are dropped, and everything else waits its turn.
  void play(const MidiBytes& message);
  void panic();

  /// Lifts the keys and pedals that play() left down, and leaves the keyboards' alone.
  void release_remote();

  /// The next program change or claimed controller from the keyboards.
  std::optional<MidiBytes> take_claimed();

  /// Passes on what waits, frees old parts and reads the meters. Call it every few milliseconds.
  void tick(Clock::time_point now);

  const EngineStatus& status() const { return status_; }
  float recent_peak() const;

 private:
  void track(const MidiBytes& message);
  void flush();
  void send_sound();

  std::shared_ptr<AudioLink> link_;
  ParameterValues values_;
  std::uint64_t moves_ = 0;
  std::array<std::uint64_t, parameter_count> last_moves_{};
  Parts parts_;
  double parts_rate_ = 48000;  // The likeliest, until there is an engine to say.
  std::uint32_t generation_ = 0;
  bool needs_parts_ = false;
  ControllerSet claimed_{};
  std::deque<MidiBytes> backlog_;
  std::array<std::bitset<128>, 16> remote_keys_{};
  std::bitset<128> remote_pedals_;  // By controller: those that have moved.

  EngineStatus status_;
  std::array<float, 2> peaks_{};  // Of this interval and the last.
  Interval peak_interval_{std::chrono::milliseconds(150)};
};

}  // namespace reedbar::stage
