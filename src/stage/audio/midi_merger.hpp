#pragma once

#include <array>
#include <cstdint>

#include "engine/engine.hpp"
#include "engine/mpe_zones.hpp"
#include "stage/audio/audio_link.hpp"

namespace reedbar::stage {

/// Lets many sources play one engine. A key is down while any source holds it, and a pedal is as deep as the deepest.
/// Audio thread.
class MidiMerger {
 public:
  /// `frame` is the caller's count of the engine's frames, by which what is played is reported. All three outlive it.
  MidiMerger(Engine& engine, AudioLink& link, const std::uint64_t& frame) noexcept
      : engine_(engine), link_(link), frame_(frame) {}

  /// A well-formed channel message.
  void play(const MidiBytes& message, MidiSource source) noexcept;

  /// Lifts that source's keys and pedals and returns its wheels to rest. Its expression stays, and so the loudness.
  void release(MidiSource source) noexcept;
  void panic() noexcept;

  /// The engine will not hear these again, so it must not be left with a pedal down or the sound turned off.
  void give_up(const ControllerSet& controllers) noexcept;

  /// For when `midi_channel` has changed, and the engine has reset the pedals and wheels by itself.
  void forget_controllers() noexcept;

 private:
  static constexpr std::array<std::uint8_t, 3> pedal_numbers{midi::sustain, midi::sostenuto, midi::soft_pedal};
  static_assert(midi_source::count <= 64);

  /// The last message of each on one channel, with its sender; zeros before the first.
  struct Wheels {
    SourcedMidi bend, modulation;
    MidiBytes expression;  // Belongs to the player, whatever becomes of the device.
    std::uint64_t expression_serial;
  };

  void lift_key(const MidiBytes& message, MidiSource source) noexcept;
  void lift_keys(ChannelSet channels, MidiSource source) noexcept;
  void control_change(const MidiBytes& message, MidiSource source) noexcept;
  void reset_controllers(const MidiBytes& message, MidiSource source) noexcept;
  void restore_expression() noexcept;
  void update_pedal(std::size_t pedal) noexcept;
  void send(const MidiBytes& message) noexcept;
  void record(const MidiBytes& message) noexcept { link_.played.try_enqueue({frame_, message}); }

  Engine& engine_;
  AudioLink& link_;
  const std::uint64_t& frame_;
  std::array<std::array<std::uint64_t, 128>, 16> holders_{};  // By channel and note, a bit for each source.
  std::array<std::array<MidiBytes, midi_source::count>, pedal_numbers.size()> pedals_{};  // Last sent, or zeros.
  std::array<Wheels, 16> wheels_{};
  std::array<bool, 16> channels_played_{};
  std::uint64_t expression_moves_ = 0;
};

}  // namespace reedbar::stage
