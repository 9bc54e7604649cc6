#include "engine/notes.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace reedbar {

float Notes::bend_of(const Note& note) const noexcept {
  return channels_.bend_semitones(note.channel) +
         (note.held ? channels_.note_bend_semitones(note.channel) : note.own_bend_semitones);
}

bool Notes::can_share(int reed, int channel) const noexcept {
  const Note& note = notes_[reed];
  const bool own_bend = channels_.zones().is_member(channel);
  if (note.channel == channel && (note.held || !own_bend)) return true;
  if (note.held && (own_bend || channels_.zones().is_member(note.channel))) return false;
  return bend_of(note) == bend_of({.channel = channel, .held = true}) &&
         hz(note.channel, note.key) == hz(channel, note.key) && mix_.target(note.channel) == mix_.target(channel);
}

int Notes::choose_reed(int channel, int key) noexcept {
  const auto in_use = [this](int reed) { return notes_[reed].held || reeds_.sounding(reed); };
  for (int spare = piano::first_spare; spares_lent_ && spare < piano::reed_numbers; ++spare) {
    if (notes_[spare].key == key && in_use(spare) && can_share(spare, channel)) return spare;
  }
  if (!in_use(key) || can_share(key, channel)) return key;
  for (int spare = piano::reed_numbers - 1; spare >= piano::first_spare; --spare) {
    if (in_use(spare)) continue;
    reeds_.copy_to_spare(key, spare);
    spares_lent_ = true;
    return spare;
  }
  return key;
}

int Notes::start(int channel, int key) noexcept {
  if (mix_.gliding()) {
    bool channel_sounds = false;
    for (int i = 0; i < reeds_.sounding_reeds(); ++i) {
      channel_sounds = channel_sounds || notes_[reeds_.sounding_reed(i)].players[channel];
    }
    if (!channel_sounds) mix_.arrive(channel);
  }
  // There is one bar, so channels that differ in tuning must not pull its rattle to and fro while it rings.
  if (!rattle_channel_ || (*rattle_channel_ != channel && reeds_.silent())) tune_rattle(channel);
  const int reed = choose_reed(channel, key);
  Note& note = notes_[reed];
  note = {.key = key,
          .channel = channel,
          .players = (note.held ? note.players : ChannelSet()).set(channel),
          .held = true,
          .bend_semitones = NAN};
  reeds_.set_pitch(reed, hz(channel, key));
  bend(reed);
  set_level(reed);
  return reed;
}

void Notes::tune_rattle(int channel) noexcept {
  std::array<double, piano::key_count> keys_hz{};
  for (int i = 0; i < piano::key_count; ++i) keys_hz[i] = hz(channel, piano::lowest_key + i);
  reeds_.tune_rattle(keys_hz);
  rattle_channel_ = channel;
}

void Notes::release(int reed) noexcept {
  Note& note = notes_[reed];
  note.own_bend_semitones = channels_.note_bend_semitones(note.channel);
  note.held = false;
}

bool Notes::stop(ChannelSet channels) noexcept {
  bool others = false;
  for (int reed = piano::lowest_key; reed < piano::reed_numbers; ++reed) {
    Note& note = notes_[reed];
    if (note.players.none()) continue;
    note.players &= ~channels;
    if (note.players.none()) {
      reeds_.stop(reed);
      continue;
    }
    while (!note.players[note.channel]) note.channel = (note.channel + 1) % midi::channel_count;
    others = others || reeds_.sounding(reed);
  }
  bends_moved_ = true;
  return others;
}

void Notes::retune(const MidiTuning::Keys& keys) noexcept {
  rattle_channel_.reset();
  for (int reed = piano::lowest_key; reed < piano::reed_numbers; ++reed) {
    const Note& note = notes_[reed];
    if (sounds(reed) && keys[note.key] && has_pitch(note.channel, note.key)) {
      reeds_.set_pitch(reed, hz(note.channel, note.key));
    }
  }
}

void Notes::bend(int reed) noexcept {
  Note& note = notes_[reed];
  const float semitones = bend_of(note);
  if (semitones == note.bend_semitones) return;
  note.bend_semitones = semitones;
  reeds_.set_bend(reed, semitones == 0 ? 1 : std::exp2(semitones / 12));
}

// A reed that channels share is as loud as the loudest of them.
void Notes::set_level(int reed) noexcept {
  const Note& note = notes_[reed];
  float gain = mix_.at_reeds(note.channel);
  for (int channel = 0; gain < 1 && channel < midi::channel_count; ++channel) {
    if (note.players[channel]) gain = std::max(gain, mix_.at_reeds(channel));
  }
  reeds_.set_level(reed, gain);
}

void Notes::follow(bool mix_moved) noexcept {
  for (int i = 0; i < reeds_.sounding_reeds(); ++i) {
    const int reed = reeds_.sounding_reed(i);
    if (notes_[reed].players.none()) continue;
    if (bends_moved_) bend(reed);
    if (mix_moved) set_level(reed);
  }
  bends_moved_ = false;
}

}  // namespace reedbar
