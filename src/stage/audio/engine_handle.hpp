#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>

#include "effects/slot/scope.hpp"
#include "engine/engine.hpp"
#include "engine/midi.hpp"
#include "stage/audio/lasting_midi.hpp"
#include "stage/audio/midi_source.hpp"
#include "stage/take.hpp"
#include "stage/timing.hpp"

namespace reedbar::stage {

struct AudioLink;

/// The control thread's end of the engine. Engines come and go with JACK; this holds what each must be told.
class EngineHandle {
 public:
  /// Turns to a new engine, or to none. False if it is the same.
  bool attach(const std::shared_ptr<AudioLink>& link);

  /// Nothing while there is no engine.
  std::optional<double> sample_rate() const;

  const ParameterValues& values() const { return values_; }
  void set(const ParameterValues& values);
  void claim(const Claims& claims);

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
  void play(const MidiBytes& message, MidiSource source = midi_source::osc);
  void panic();

  /// Lifts the keys and pedals that the source left down, and leaves the others' alone.
  void release(MidiSource source);

  /// The next of AudioLink::controls.
  std::optional<SourcedMidi> take_control();

  /// Takes the place of any sweep that is under way.
  void ask_for(const effects::SweepRequest& request);

  /// The newest that has not been taken, or null. It is valid until the next call of this or attach().
  const effects::Sweep* take_sweep();

  /// Passes on what waits, frees old parts reads the meters and adds to the take. Call it every few milliseconds.
  void tick(Clock::time_point now);

  const EngineStatus& status() const { return status_; }
  float recent_peak() const;
  std::shared_ptr<const Take> take() const { return take_; }

 private:
  void record_played(Clock::time_point now);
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
  Claims claims_;
  std::deque<SourcedMidi> backlog_;
  LastingMidi lasting_;
  std::shared_ptr<Take> take_ = std::make_shared<Take>();
  std::optional<double> engine_start_seconds_;  // On the take's clock.

  EngineStatus status_;
  std::array<float, 2> peaks_{};  // Of this interval and the last.
  Interval peak_interval_{std::chrono::milliseconds(150)};
};

}  // namespace reedbar::stage
