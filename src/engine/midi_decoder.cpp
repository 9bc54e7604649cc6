#include "engine/midi_decoder.hpp"

#include <algorithm>
#include <utility>

namespace reedbar {
namespace {

enum Status { note_off = 0x80, note_on = 0x90, controller = 0xB0, pitch_bend = 0xE0 };

enum Controller {
  modulation_wheel = 1,
  data_entry = 6,
  expression = 11,
  data_entry_fine = 38,
  sustain = 64,
  sostenuto = 66,
  soft_pedal = 67,
  velocity_prefix = 88,
  unregistered_low = 98,
  unregistered_high = 99,
  registered_low = 100,
  registered_high = 101,
  all_sound_off = 120,
  reset_all_controllers = 121,
  all_notes_off = 123,  // The mode messages above it mean the same here.
};

constexpr int bend_range_parameter = 0;
constexpr int widest_bend_semitones = 24;
constexpr int bend_centre = 8192;

}  // namespace

bool MidiDecoder::strikes_a_key(std::span<const std::uint8_t> message) noexcept {
  return message.size() >= 3 && (message[0] & 0xF0) == note_on && message[2] != 0;
}

MidiDecoder::Outcome MidiDecoder::decode(std::span<const std::uint8_t> message, int listened_channel) noexcept {
  if (message.size() < 3 || message[1] > 127 || message[2] > 127) return Outcome::ignored;
  const int status = message[0] & 0xF0, channel = message[0] & 0x0F, first = message[1], second = message[2];
  Channel& state = channels_[channel];

  if (status == note_off || (status == note_on && second == 0)) {
    state.velocity_fraction = 0;
    keyboard_.note_off(channel, first, status == note_off ? second : 64);
    return Outcome::played;
  }
  if (status == controller && first >= all_notes_off) {
    keyboard_.lift_keys(channel);
    return Outcome::played;
  }
  if (listened_channel != 0 && channel != listened_channel - 1) return Outcome::ignored;

  switch (status) {
    case note_on:
      keyboard_.note_on(channel, first,
                        static_cast<float>(second << 7 | std::exchange(state.velocity_fraction, 0)) / 128);
      return Outcome::played;
    case pitch_bend:
      controllers_.bend_semitones =
          static_cast<float>(((second << 7 | first) - bend_centre) * state.bend_range_cents) / (100 * bend_centre);
      return Outcome::played;
    case controller: return control_change(channel, first, second);
    default: return Outcome::ignored;
  }
}

MidiDecoder::Outcome MidiDecoder::control_change(int channel, int number, int value) noexcept {
  Channel& state = channels_[channel];
  const bool sets_bend_range = state.registered_parameter == bend_range_parameter;
  switch (number) {
    case modulation_wheel: controllers_.modulation = static_cast<float>(value) / 127; break;
    case expression: controllers_.expression = static_cast<float>(value) / 127; break;
    case sustain: keyboard_.set_sustain(value); break;
    case sostenuto: keyboard_.set_sostenuto(value >= 64); break;
    case soft_pedal: keyboard_.set_soft_pedal(value); break;
    case velocity_prefix: state.velocity_fraction = value; break;
    case registered_low: state.registered_parameter = (state.registered_parameter & 0x3F80) | value; break;
    case registered_high: state.registered_parameter = (state.registered_parameter & 0x7F) | value << 7; break;
    case unregistered_low:
    case unregistered_high: state.registered_parameter = no_registered_parameter; break;
    case data_entry:
      if (sets_bend_range) state.bend_range_cents = 100 * std::min(value, widest_bend_semitones);
      break;
    case data_entry_fine:
      if (sets_bend_range) state.bend_range_cents = state.bend_range_cents / 100 * 100 + std::min(value, 99);
      break;
    case reset_all_controllers: reset_controllers(); break;
    case all_sound_off: return Outcome::silence_all;
    default: return Outcome::ignored;
  }
  return Outcome::played;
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
