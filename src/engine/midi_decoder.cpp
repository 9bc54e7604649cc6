#include "engine/midi_decoder.hpp"

#include <algorithm>
#include <utility>

#include "engine/midi.hpp"

namespace reedbar {
namespace {

bool is_whole_channel_message(std::span<const std::uint8_t> message) noexcept {
  return message.size() >= 3 && message[1] <= midi::max_data && message[2] <= midi::max_data;
}

}  // namespace

bool MidiDecoder::listens_to(int channel, int listened_channel) const noexcept {
  return listened_channel == 0 || channel == listened_channel - 1 ||
         channels_.zones().master_of(channel) == listened_channel - 1;
}

bool MidiDecoder::strikes_a_key(std::span<const std::uint8_t> message, int listened_channel) const noexcept {
  return is_whole_channel_message(message) && midi::kind(message[0]) == midi::note_on && message[2] != 0 &&
         listens_to(midi::channel(message[0]), listened_channel);
}

MidiDecoder::Outcome MidiDecoder::decode(std::span<const std::uint8_t> message, int listened_channel) noexcept {
  if (!message.empty() && message[0] == midi::system_exclusive) system_exclusive(message);
  if (!is_whole_channel_message(message)) return Outcome::nothing;
  const int status = midi::kind(message[0]), channel = midi::channel(message[0]), first = message[1],
            second = message[2];
  Pending& pending = pending_[channel];

  if (status == midi::note_off || (status == midi::note_on && second == 0)) {
    pending.velocity_fraction = 0;
    keyboard_.note_off(channel, first, status == midi::note_off ? second : midi::neutral_release_velocity);
    return Outcome::wake;
  }
  if (status == midi::control_change && first >= midi::all_notes_off) {
    lift_keys(channels_.zones().led_by(channel));
    return Outcome::wake;
  }
  if (!listens_to(channel, listened_channel)) return Outcome::nothing;

  switch (status) {
    case midi::note_on:
      keyboard_.note_on(channel, first,
                        static_cast<float>(second << 7 | std::exchange(pending.velocity_fraction, 0)) / 128);
      return Outcome::wake;
    case midi::pitch_bend:
      channels_.move_bend(channel, static_cast<float>(midi::signed_share(second << 7 | first)));
      notes_.bends_have_moved();
      return Outcome::nothing;
    case midi::control_change: return control_change(channel, first, second);
    default: return Outcome::nothing;
  }
}

// A reset leaves notes, pedals and loudness alone: a sequencer may send one while the player is playing.
void MidiDecoder::system_exclusive(std::span<const std::uint8_t> message) noexcept {
  const MidiTuning::Change change = tuning_.receive(message);
  if (change.reset) {
    channels_.reset_registered();
    channels_.centre_bends();
    notes_.bends_have_moved();
  }
  notes_.retune(change.ringing);
}

MidiDecoder::Outcome MidiDecoder::control_change(int channel, int number, int value) noexcept {
  Pending& pending = pending_[channel];
  const float position = static_cast<float>(value) / midi::max_data;
  switch (number) {
    case midi::mod_wheel: channels_.move_modulation(position); return Outcome::wake;
    case midi::expression: channels_.move_expression(channel, position); return Outcome::remix;
    case midi::volume: channels_.move_volume(channel, position); return Outcome::fader;
    case midi::pan:
      channels_.move_pan(channel, static_cast<float>(std::max(value, 1) - 64) / 63);  // 0 and 1 are both hard left.
      return Outcome::fader;
    case midi::sustain:
    case midi::sostenuto:
    case midi::soft_pedal: return pedal(channel, number, value);
    case midi::velocity_prefix: pending.velocity_fraction = value; break;
    case midi::registered_low: pending.registered_parameter = (pending.registered_parameter & 0x3F80) | value; break;
    case midi::registered_high:
      pending.registered_parameter = (pending.registered_parameter & 0x7F) | value << 7;
      break;
    case midi::unregistered_low:
    case midi::unregistered_high: pending.registered_parameter = midi::no_parameter; break;
    case midi::data_entry:
    case midi::data_entry_fine:
    case midi::data_increment:
    case midi::data_decrement: return enter_data(channel, number, value);
    case midi::reset_controllers: return reset_channel(channel);
    case midi::all_sound_off: return stop_sound(channel);
    default: break;
  }
  return Outcome::nothing;
}

MidiDecoder::Outcome MidiDecoder::pedal(int channel, int number, int value) noexcept {
  if (channels_.zones().is_member(channel)) return Outcome::nothing;
  if (number == midi::sustain) keyboard_.set_sustain(value);
  if (number == midi::sostenuto) keyboard_.set_sostenuto(value >= 64);
  if (number == midi::soft_pedal) keyboard_.set_soft_pedal(value);
  return Outcome::wake;
}

MidiDecoder::Outcome MidiDecoder::reset_channel(int channel) noexcept {
  pending_[channel] = {};
  channels_.reset_controllers(channels_.zones().led_by(channel) |
                              (channels_.noteless(channel) ? channels_.played() : ChannelSet()));
  notes_.bends_have_moved();
  if (!channels_.zones().is_member(channel)) {
    channels_.reset_shared_controllers();
    keyboard_.lift_pedals();
  }
  return Outcome::remix;
}

// Effect tails belong to all channels, so they go with the last note.
MidiDecoder::Outcome MidiDecoder::stop_sound(int channel) noexcept {
  const ChannelSet stopped = channels_.zones().led_by(channel);
  if (channels_.noteless(channel) || !notes_.stop(stopped)) return Outcome::silence_all;
  lift_keys(stopped);
  return Outcome::wake;
}

void MidiDecoder::lift_keys(ChannelSet channels) noexcept {
  for (int channel = 0; channel < midi::channel_count; ++channel) {
    if (channels[channel]) keyboard_.lift_keys(channel);
  }
}

void MidiDecoder::let_go() noexcept {
  keyboard_.lift_pedals();
  channels_.centre_bends();
  notes_.bends_have_moved();
  pending_.fill({});
}

void MidiDecoder::reset_controllers() noexcept {
  let_go();
  channels_.reset_controllers(ChannelSet().set());
  channels_.reset_shared_controllers();
}

void MidiDecoder::reset() noexcept {
  const MpeZones zones(channels_.zones().assumed());
  channels_ = {};
  channels_.set_zones(zones);
  tuning_.reset();
  let_go();
}

}  // namespace reedbar
