#include "stage/audio/midi_merger.hpp"

#include <algorithm>
#include <utility>

#include "engine/mpe_zones.hpp"

namespace reedbar::stage {
namespace {

constexpr std::uint64_t bit_of(MidiSource source) { return std::uint64_t{1} << source; }

constexpr std::uint8_t on_channel(std::uint8_t kind, int channel) { return static_cast<std::uint8_t>(kind | channel); }

constexpr MidiBytes centred_bend(int channel) { return {on_channel(midi::pitch_bend, channel), 0, 64}; }

}  // namespace

void MidiMerger::play(const MidiBytes& message, MidiSource source) noexcept {
  const std::uint8_t kind = midi::kind(message[0]);
  const int channel = midi::channel(message[0]);
  // As in the engine, a key comes up whatever `midi_channel` has become.
  if (kind == midi::note_off || (kind == midi::note_on && message[2] == 0)) return lift_key(message, source);
  if (kind == midi::control_change && message[1] >= midi::all_notes_off) {
    return lift_keys(engine_.zones().led_by(channel), source);
  }
  if (midi_source::is_device(source) && !engine_.listens_to(channel)) return;

  if (kind == midi::control_change) return control_change(message, source);
  if (kind == midi::note_on) {
    holders_[channel][message[1]] |= bit_of(source);
    channels_played_[channel] = true;
  }
  if (kind == midi::pitch_bend) wheels_[channel].bend = {message, source};
  send(message);
}

void MidiMerger::release(MidiSource source) noexcept {
  lift_keys(ChannelSet().set(), source);
  for (int channel = 0; channel < midi::channel_count; ++channel) {
    const auto put_to_rest = [&](SourcedMidi& wheel, const MidiBytes& rest) {
      if (wheel.bytes[0] != 0 && wheel.source == source && std::exchange(wheel.bytes, {}) != rest) send(rest);
    };
    Wheels& wheels = wheels_[channel];
    put_to_rest(wheels.bend, centred_bend(channel));
    put_to_rest(wheels.modulation, {on_channel(midi::control_change, channel), midi::mod_wheel, 0});
  }
  for (std::size_t pedal = 0; pedal < pedals_.size(); ++pedal) {
    if (std::exchange(pedals_[pedal][source], {})[0] != 0) update_pedal(pedal);
  }
}

void MidiMerger::panic() noexcept {
  engine_.panic();
  holders_ = {};
  pedals_ = {};
  for (std::size_t pedal = 0; pedal < pedals_.size(); ++pedal) update_pedal(pedal);
  for (int channel = 0; channel < midi::channel_count; ++channel) {
    if (std::exchange(wheels_[channel].bend.bytes, {})[0] != 0) record(centred_bend(channel));
    if (!channels_played_[channel]) continue;
    record({on_channel(midi::control_change, channel), midi::all_notes_off, 0});
    record({on_channel(midi::control_change, channel), midi::all_sound_off, 0});
  }
}

void MidiMerger::give_up(const ControllerSet& controllers) noexcept {
  const auto is_given_up = [&](const MidiBytes& sent) {
    return midi::kind(sent[0]) == midi::control_change && (controllers[sent[1]] >> midi::channel(sent[0]) & 1) != 0;
  };
  for (Wheels& wheels : wheels_) {
    for (MidiBytes* sent : {&wheels.modulation.bytes, &wheels.expression}) {
      if (!is_given_up(*sent)) continue;
      const auto [status, number, value] = std::exchange(*sent, {});
      send({status, number, number == midi::expression ? midi::max_data : std::uint8_t{0}});
    }
  }
  for (std::size_t pedal = 0; pedal < pedals_.size(); ++pedal) {
    if (std::ranges::none_of(pedals_[pedal], is_given_up)) continue;
    std::ranges::replace_if(pedals_[pedal], is_given_up, MidiBytes{});
    update_pedal(pedal);
  }
}

void MidiMerger::forget_controllers() noexcept {
  pedals_ = {};
  for (int channel = 0; channel < midi::channel_count; ++channel) {
    Wheels& wheels = wheels_[channel];
    if (wheels.expression[0] != 0 || channels_played_[channel]) {
      record({on_channel(midi::control_change, channel), midi::reset_controllers, 0});
    }
    wheels.bend = wheels.modulation = {};
    // One that can no longer be heard could never be opened again.
    if (!engine_.listens_to(channel)) wheels.expression = {};
  }
  restore_expression();
}

void MidiMerger::lift_key(const MidiBytes& message, MidiSource source) noexcept {
  std::uint64_t& holders = holders_[midi::channel(message[0])][message[1]];
  if (holders == 0) return;
  holders &= ~bit_of(source);
  if (midi_source::is_device(source)) holders &= ~bit_of(midi_source::unknown_device);  // It may have been this one.
  if (holders == 0) send(message);
}

void MidiMerger::lift_keys(ChannelSet channels, MidiSource source) noexcept {
  for (int channel = 0; channel < midi::channel_count; ++channel) {
    if (!channels[channel] || !channels_played_[channel]) continue;
    for (std::uint8_t note = 0; note <= midi::max_data; ++note) {
      if ((holders_[channel][note] & bit_of(source)) == 0) continue;
      lift_key({on_channel(midi::note_off, channel), note, midi::neutral_release_velocity}, source);
    }
  }
}

void MidiMerger::control_change(const MidiBytes& message, MidiSource source) noexcept {
  const auto pedal = static_cast<std::size_t>(std::ranges::find(pedal_numbers, message[1]) - pedal_numbers.begin());
  if (pedal < pedals_.size()) {
    // A zone's pedals are on its master channel, but one may have gone down before there was a zone.
    const bool is_member = engine_.zones().is_member(midi::channel(message[0]));
    if (is_member && pedals_[pedal][source][0] != message[0]) return;
    if (midi_source::is_device(source)) pedals_[pedal][midi_source::unknown_device] = {};
    pedals_[pedal][source] = is_member ? MidiBytes{} : message;
    return update_pedal(pedal);
  }
  if (message[1] == midi::reset_controllers) return reset_controllers(message, source);
  Wheels& wheels = wheels_[midi::channel(message[0])];
  if (message[1] == midi::mod_wheel) wheels.modulation = {message, source};
  if (message[1] == midi::expression) {
    wheels.expression = message;
    wheels.expression_serial = ++expression_moves_;
  }
  send(message);
  // No releases need follow it, and a key that still counted as held would stick under another's finger.
  if (const int channel = midi::channel(message[0]); message[1] == midi::all_sound_off) {
    lift_keys(channels_played_[channel] ? engine_.zones().led_by(channel) : ChannelSet().set(), source);
  }
}

// The engine resets everybody's, so the others' are sent again. So is the sender's own expression: a keyboard sends
// this from its panic button and as it changes patch, while its pedal stays where it is.
void MidiMerger::reset_controllers(const MidiBytes& message, MidiSource source) noexcept {
  send(message);
  for (int channel = 0; channel < midi::channel_count; ++channel) {
    for (SourcedMidi* wheel : {&wheels_[channel].bend, &wheels_[channel].modulation}) {
      if (wheel->source == source && channel == midi::channel(message[0])) wheel->bytes = {};
      if (wheel->bytes[0] != 0 && wheel->source != source) send(wheel->bytes);
    }
  }
  restore_expression();
  for (std::size_t pedal = 0; pedal < pedals_.size(); ++pedal) {
    pedals_[pedal][source] = {};
    update_pedal(pedal);
  }
}

// Oldest first, since a channel follows whichever moved last: its own or a pedal unit's.
void MidiMerger::restore_expression() noexcept {
  auto by_age = wheels_;
  std::ranges::sort(by_age, {}, &Wheels::expression_serial);
  for (const Wheels& wheels : by_age) {
    if (wheels.expression[0] != 0) send(wheels.expression);
  }
}

void MidiMerger::update_pedal(std::size_t pedal) noexcept {
  const bool inverted = pedal_numbers[pedal] == midi::sustain && engine_.values()[Param::pedal_invert] != 0;
  const auto depth = [&](const MidiBytes& sent) {
    if (sent[0] == 0) return -1;
    return inverted ? midi::max_data - sent[2] : int{sent[2]};
  };
  const MidiBytes& deepest = *std::ranges::max_element(pedals_[pedal], {}, depth);
  if (deepest[0] != 0) return send(deepest);
  engine_.lift_pedal(pedal_numbers[pedal]);
  for (int channel = 0; channel < midi::channel_count; ++channel) {
    const std::uint8_t lifted = inverted ? midi::max_data : 0;
    if (channels_played_[channel]) record({on_channel(midi::control_change, channel), pedal_numbers[pedal], lifted});
  }
}

void MidiMerger::send(const MidiBytes& message) noexcept {
  engine_.midi(message, Engine::Channels::any);
  record(message);
}

}  // namespace reedbar::stage
