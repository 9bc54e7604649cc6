#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <span>

#include "engine/mpe_zones.hpp"
#include "engine/tuning.hpp"

namespace reedbar {

/// The user's tuning, and what System Exclusive messages have laid over it: those of the MIDI Tuning Standard, master
/// fine and coarse tuning, and Roland's GS scale tuning. For the audio thread.
class MidiTuning {
 public:
  using Keys = std::bitset<128>;

  struct Change {
    Keys ringing;        // Keys that take their new pitch even while they sound.
    bool reset = false;  // It was a GM, GS or XG reset.
  };

  MidiTuning() noexcept { reset(); }

  /// Also drops the pitches that messages gave to keys, which would hide it.
  void set_own(const Tuning& tuning) noexcept;

  /// Back to the user's tuning.
  void reset() noexcept;

  /// Takes a whole message, from F0 to F7, for any device number. One that is malformed changes nothing.
  Change receive(std::span<const std::uint8_t> message) noexcept;

  /// With `semitones` on top; 0 for a silent key.
  double hz(int channel, int key, double semitones) const noexcept;

 private:
  using Bytes = std::span<const std::uint8_t>;

  Change universal(Bytes body) noexcept;
  Keys tuning_standard(Bytes body) noexcept;
  Change roland(Bytes body) noexcept;
  void take_dump(Bytes body) noexcept;
  Keys tune_keys(Bytes count_and_changes) noexcept;
  bool tune_key(int key, Bytes pitch) noexcept;
  Keys tune_octave(ChannelSet channels, Bytes offsets, std::size_t bytes_each) noexcept;
  Keys tune_pitch_class(ChannelSet channels, int pitch_class, double semitones) noexcept;
  void drop_pitches() noexcept;

  Tuning own_ = Tuning::equal_temperament();
  std::array<std::array<float, 128>, midi::channel_count> pitches_{};  // As key numbers; NaN where none was sent.
  double fine_semitones_ = 0;
  int coarse_semitones_ = 0;
};

}  // namespace reedbar
