#pragma once

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "effects/slot/scope.hpp"
#include "engine/parameters.hpp"
#include "engine/parts.hpp"

namespace reedbar {

/// The rates that the docs' figures hold for.
inline constexpr double lowest_sample_rate = 44100;
inline constexpr double highest_sample_rate = 192000;

/// Wider, since some hosts and sound cards insist on these.
inline constexpr double lowest_accepted_rate = 22050;
inline constexpr double highest_accepted_rate = 384000;

/// Returns the rate, or throws text::InputError if nothing of ours can run at it.
double checked_sample_rate(double sample_rate);

class MpeZones;

struct EngineStatus {
  int sounding_reeds = 0;
  int keys_down = 0;
  std::bitset<128> held_keys;  // Those keys, by the note numbers that were sent: before `transpose`.
  bool silent = true;          // Every tail has ended.
  int latency_frames = 0;
  std::uint32_t faults = 0;   // How often a solver has reset itself.
  std::uint32_t strikes = 0;  // Counts notes, so that a panel can tell a repeat.
  int last_key = 0;           // After `transpose`.
  int last_velocity = 0;      // As the keyboard sent it.
  float last_blow = 0;        // After the player's curve, 0 to 1.
  int pedal_value = -1;       // CC64 as it was sent; -1 before the first.
  float pedal_lift = 0;       // After the player's settings, 0 to 1.
};

/// The piano and its rig: the one class that a host talks to. Make and destroy it off the audio thread. Every other
/// call belongs to one thread at a time, normally the audio thread, and never allocates, locks or throws.
/// For sample-accurate events, call process() up to each one.
class Engine {
 public:
  /// Whether a message is subject to `midi_channel`. A remote control's notes are not. A `sound_check` is, but does not
  /// count as its channel's playing: a pedal unit there goes on acting on all notes.
  enum class Channels { chosen, any, sound_check };

  /// Throws text::InputError for a rate that it cannot run at. `built_ins` says whether watch() reaches the built-in
  /// pedals.
  explicit Engine(double sample_rate, effects::Watchable built_ins = effects::Watchable::no);
  ~Engine();

  double sample_rate() const noexcept;

  /// Back to the state of a new engine, but for parameters, parts and the tempo. Parameters that are set
  /// before the next frame apply at once; later ones glide.
  void reset() noexcept;

  void set(Param param, float value) noexcept;
  void set(const ParameterValues& values) noexcept;
  const ParameterValues& values() const noexcept;

  /// Plays with these from now on. Pedals and the cabinet crossfade, and ringing notes follow a new tuning but keep
  /// their voicing. In real time, the caller keeps a reference to each part until the engine has dropped its own.
  void load(const Parts& parts) noexcept;

  /// Feeds the scope from the slot that its request names, or none. Each call also keeps the chain from idling a while.
  void watch(effects::Scope* scope) noexcept;

  /// From a host's transport; MIDI clock comes through midi(). `position` is in quarter notes, and nothing while the
  /// song stands still.
  void set_tempo(double quarters_per_minute, std::optional<double> position) noexcept;

  /// Takes one whole MIDI message, SysEx too; ignores what is malformed or not for it, program changes included.
  void midi(std::span<const std::uint8_t> message, Channels channels = Channels::chosen) noexcept;

  /// A channel that has played no note acts on all notes. A host that can see ahead names, from 0, those that will
  /// play.
  void expect_notes_on(int channel) noexcept;

  /// Whether `midi_channel` lets that channel, from 0, through.
  bool listens_to(int channel) const noexcept;
  const MpeZones& zones() const noexcept;

  /// Lifts every key and pedal, and centres the bend: for a keyboard that has vanished. Expression, volume and the mod
  /// wheel stay where they are, so the loudness does too.
  void release_all() noexcept;

  /// Lifts the sustain, sostenuto or soft pedal, by its controller number, whichever way it is wired.
  void lift_pedal(std::uint8_t controller) noexcept;

  /// Silences everything within a few milliseconds, undamped reeds and effect tails too. Pedals and wheels do as in
  /// release_all().
  void panic() noexcept;

  /// Writes any number of frames, the same bits however they are split. Either side may be null. `input`, if any,
  /// joins the piano ahead of the pedalboard; it must be finite, and in a buffer of its own.
  void process(float* left, float* right, std::size_t frames, const float* input = nullptr) noexcept;

  EngineStatus status() const noexcept;

 private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace reedbar
