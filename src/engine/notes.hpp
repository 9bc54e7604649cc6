#pragma once

#include <array>
#include <optional>

#include "engine/channel_mix.hpp"
#include "engine/midi_tuning.hpp"
#include "piano/reed_bar.hpp"

namespace reedbar {

/// Gives each note a reed, and keeps that reed at the pitch and loudness of the note's channel. Audio thread.
///
/// Channels that agree in both share a key's one reed, as two hands would. One that differs takes a spare.
class Notes {
 public:
  /// All outlive it.
  Notes(piano::ReedBar& reeds, const ChannelStates& channels, const MidiTuning& tuning, ChannelMix& mix) noexcept
      : reeds_(reeds), channels_(channels), tuning_(tuning), mix_(mix) {}

  /// False for a key that the tuning leaves silent.
  bool has_pitch(int channel, int key) const noexcept { return hz(channel, key) > 0; }

  /// Returns the number of the reed that is now ready for the blow.
  int start(int channel, int key) noexcept;

  /// The last finger has left the reed's key. An MPE note keeps its bend from here, since its channel will be reused.
  void release(int reed) noexcept;

  /// Fades out the reeds that only those channels have played. Returns whether any other still sounds.
  bool stop(ChannelSet channels) noexcept;

  void bends_have_moved() noexcept { bends_moved_ = true; }

  /// For after any change of tuning. Those keys take their new pitch even while they sound.
  void retune(const MidiTuning::Keys& keys) noexcept;

  /// Once a tick, so that a flood of bends costs no more than one.
  void tick(bool mix_moved) noexcept {
    if (bends_moved_ || mix_moved) follow(mix_moved);
  }

  /// For after the reeds are reset.
  void forget() noexcept {
    notes_ = {};
    spares_lent_ = false;
    rattle_channel_.reset();
  }

 private:
  struct Note {
    int key = 0;
    int channel = 0;     // That struck it last.
    ChannelSet players;  // All that have held it since it was last up. None once it is stopped.
    bool held = false;
    float own_bend_semitones = 0;
    float bend_semitones = 0;  // All told, as the reed has it.
  };

  double hz(int channel, int key) const noexcept {
    return tuning_.hz(channel, key, channels_.tuning_semitones(channel));
  }
  bool sounds(int reed) const noexcept { return notes_[reed].players.any() && reeds_.sounding(reed); }
  bool can_share(int reed, int channel) const noexcept;
  int choose_reed(int channel, int key) noexcept;
  float bend_of(const Note& note) const noexcept;
  void tune_rattle(int channel) noexcept;
  void bend(int reed) noexcept;
  void set_level(int reed) noexcept;
  void follow(bool mix_moved) noexcept;

  piano::ReedBar& reeds_;
  const ChannelStates& channels_;
  const MidiTuning& tuning_;
  ChannelMix& mix_;
  std::array<Note, piano::reed_numbers> notes_{};
  std::optional<int> rattle_channel_;  // Whose tuning the rattle has.
  bool bends_moved_ = false;
  bool spares_lent_ = false;  // Until one is, a blow need not search them.
};

}  // namespace reedbar
