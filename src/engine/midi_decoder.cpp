#include "engine/midi_decoder.hpp"

#include <algorithm>
#include <utility>

#include "engine/midi.hpp"

namespace reedbar {
namespace {

constexpr int bend_range_parameter = 0;
constexpr int widest_bend_semitones = 24;
constexpr int bend_centre = 8192;

}  // namespace

bool MidiDecoder::strikes_a_key(std::span<const std::uint8_t> message) noexcept {
  return message.size() >= 3 && midi::kind(message[0]) == midi::note_on && message[2] != 0;
}

MidiDecoder::Outcome MidiDecoder::decode(std::span<const std::uint8_t> message, int listened_channel) noexcept {
  if (message.size() < 3 || message[1] > midi::max_data || message[2] > midi::max_data) return Outcome::ignored;
  const int status = midi::kind(message[0]), channel = midi::channel(message[0]), first = message[1],
            second = message[2];
  Channel& state = channels_[channel];

  if (status == midi::note_off || (status == midi::note_on && second == 0)) {
    state.velocity_fraction = 0;
    keyboard_.note_off(channel, first, status == midi::note_off ? second : midi::neutral_release_velocity);
    return Outcome::played;
  }
  if (status == midi::control_change && first >= midi::all_notes_off) {
    keyboard_.lift_keys(channel);
    return Outcome::played;
  }
  if (listened_channel != 0 && channel != listened_channel - 1) return Outcome::ignored;

  switch (status) {
    case midi::note_on:
      keyboard_.note_on(channel, first,
                        static_cast<float>(second << 7 | std::exchange(state.velocity_fraction, 0)) / 128);
      return Outcome::played;
    case midi::pitch_bend:
      controllers_.bend_semitones =
          static_cast<float>(((second << 7 | first) - bend_centre) * state.bend_range_cents) / (100 * bend_centre);
      return Outcome::played;
    case midi::control_change: return control_change(channel, first, second);
    default: return Outcome::ignored;
  }
}

MidiDecoder::Outcome MidiDecoder::control_change(int channel, int number, int value) noexcept {
  Channel& state = channels_[channel];
  const bool sets_bend_range = state.registered_parameter == bend_range_parameter;
  switch (number) {
    case midi::mod_wheel: controllers_.modulation = static_cast<float>(value) / 127; break;
    case midi::expression: controllers_.expression = static_cast<float>(value) / 127; break;
    case midi::sustain: keyboard_.set_sustain(value); break;
    case midi::sostenuto: keyboard_.set_sostenuto(value >= 64); break;
    case midi::soft_pedal: keyboard_.set_soft_pedal(value); break;
    case midi::velocity_prefix: state.velocity_fraction = value; break;
    case midi::registered_low: state.registered_parameter = (state.registered_parameter & 0x3F80) | value; break;
    case midi::registered_high: state.registered_parameter = (state.registered_parameter & 0x7F) | value << 7; break;
    case midi::unregistered_low:
    case midi::unregistered_high: state.registered_parameter = no_registered_parameter; break;
    case midi::data_entry:
      if (sets_bend_range) state.bend_range_cents = 100 * std::min(value, widest_bend_semitones);
      break;
    case midi::data_entry_fine:
      if (sets_bend_range) state.bend_range_cents = state.bend_range_cents / 100 * 100 + std::min(value, 99);
      break;
    case midi::reset_controllers: reset_controllers(); break;
    case midi::all_sound_off: return Outcome::silence_all;
    default: return Outcome::ignored;
  }
  return Outcome::played;
}

void MidiDecoder::let_go() noexcept {
  const Controllers kept{.modulation = controllers_.modulation, .expression = controllers_.expression};
  reset_controllers();
  controllers_ = kept;
}

void MidiDecoder::reset_controllers() noexcept {
  keyboard_.lift_pedals();
  controllers_ = {};
  for (Channel& state : channels_) state = {.bend_range_cents = state.bend_range_cents};
}

void MidiDecoder::reset() noexcept {
  reset_controllers();
  channels_.fill({});
}

}  // namespace reedbar
