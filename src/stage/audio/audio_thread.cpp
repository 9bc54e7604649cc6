#include "stage/audio/audio_thread.hpp"

#include <algorithm>
#include <cmath>

namespace reedbar::stage {
namespace {

// What a keyboard cannot do without: its pedals, fine velocity, bend range and the mode messages.
bool goes_with_notes(std::uint8_t controller) {
  using namespace midi;
  constexpr std::array numbers{sustain,         sostenuto,        soft_pedal,        velocity_prefix, data_entry,
                               data_entry_fine, unregistered_low, unregistered_high, registered_low,  registered_high};
  return controller >= all_sound_off || std::ranges::count(numbers, controller) > 0;
}

bool may_play(const MidiBytes& message, DeviceRoles roles) {
  if (midi::kind(message[0]) != midi::control_change) return roles.notes;
  return roles.controllers || (roles.notes && goes_with_notes(message[1]));
}

}  // namespace

AudioThread::AudioThread(double sample_rate)
    : link_(std::make_shared<AudioLink>(sample_rate)), engine_(sample_rate, effects::Watchable::yes) {}

void AudioThread::change_sound(const patch::Exchange::Sound& sound) noexcept {
  const bool channel_changes = sound.values[Param::midi_channel] != engine_.values()[Param::midi_channel];
  engine_.set(sound.values);
  if (channel_changes) merger_.forget_controllers();
  engine_.load(sound.parts);
}

void AudioThread::begin(std::span<float> left, std::span<float> right, const float* input) noexcept {
  input_ = input;
  left_ = left;
  right_ = right;
  rendered_frames_ = 0;

  // Read first, so that it never overtakes the circuit that it is meant for.
  if (const auto* request = link_->sweep_wanted.read()) scope_.start(*request);
  engine_.watch(scope_.busy() ? &scope_ : nullptr);

  // Counted first, so that a note never overtakes a setting that was sent before it.
  const std::size_t waiting = std::min(link_->remote_midi.size_approx(), max_remote_messages_per_period);
  if (const auto* sound = link_->sound.receive()) change_sound(*sound);
  play_remote_midi(waiting);
  if (const auto* claims = link_->claims.read()) {
    claims_ = *claims;
    merger_.give_up(claims_.controllers);
  }
}

void AudioThread::midi(std::size_t frame, std::span<const std::uint8_t> message, MidiSource device,
                       DeviceRoles roles) noexcept {
  if (message.empty() || message[0] < midi::note_off) return;
  render_until(frame);
  sense(message[0], device);
  if (message[0] >= midi::system_exclusive) {
    if (roles.notes || roles.controllers) engine_.midi(message);  // Clock, and SysEx of any length.
    return;
  }
  const std::uint8_t kind = midi::kind(message[0]);
  const bool is_short = kind == midi::program_change || kind == midi::channel_pressure;
  if (message.size() < (is_short ? 2U : 3U)) return;
  const MidiBytes bytes{message[0], message[1], is_short ? std::uint8_t{0} : message[2]};
  if (bytes[1] > midi::max_data || bytes[2] > midi::max_data) return;
  if (!report_control(bytes, device, roles) && may_play(bytes, roles)) merger_.play(bytes, device);
}

void AudioThread::finish() noexcept {
  render_until(left_.size());
  release_the_gone();

  float peak = link_->peak.load(std::memory_order_relaxed);
  for (std::size_t i = 0; i < left_.size(); ++i) peak = std::max({peak, std::abs(left_[i]), std::abs(right_[i])});
  link_->peak.store(peak, std::memory_order_relaxed);
  if (const effects::Sweep* sweep = scope_.take()) link_->sweep.write(*sweep);
  link_->status.write(engine_.status());
  link_->periods.fetch_add(1, std::memory_order_relaxed);
}

void AudioThread::play_remote_midi(std::size_t count) noexcept {
  for (SourcedMidi message{}; count > 0 && link_->remote_midi.try_dequeue(message); --count) {
    if (message.bytes[0] == midi::system_reset) {
      merger_.panic();
    } else if (message.bytes[0] == AudioLink::source_gone) {
      merger_.release(message.source);
    } else if (message.bytes[0] == AudioLink::channel_has_played) {
      engine_.expect_notes_on(message.bytes[1]);
    } else {
      merger_.play(message.bytes, message.source);
    }
  }
}

// Once a device has sent active sensing, any message of its own shows that its lead is still in.
void AudioThread::sense(std::uint8_t status, MidiSource device) noexcept {
  if (status != midi::active_sensing && sensing_deadlines_[device] == 0) return;
  sensing_deadlines_[midi_source::unknown_device] = 0;  // It may have been this one.
  sensing_deadlines_[device] =
      engine_frames_ + static_cast<std::uint64_t>(sensing_timeout_seconds * engine_.sample_rate());
}

// Returns whether the message is the control thread's alone.
bool AudioThread::report_control(const MidiBytes& message, MidiSource device, DeviceRoles roles) noexcept {
  const std::uint8_t kind = midi::kind(message[0]);
  const auto is_in = [&](const ControllerSet& set) { return (set[message[1]] >> midi::channel(message[0]) & 1) != 0; };
  const auto report = [&] { link_->controls.try_enqueue({message, device}); };
  if (kind == midi::program_change) {
    if (roles.programs) report();
    return true;
  }
  if (!roles.controllers) return false;
  if (kind == midi::control_change) {
    report();
    return is_in(claims_.controllers);
  }
  if (kind != midi::note_on && kind != midi::note_off) return false;
  if (claims_.learning || is_in(claims_.notes)) report();
  // A pad's release is played too, since it sounded when it was learnt.
  return is_in(claims_.notes) && kind == midi::note_on && message[2] > 0;
}

void AudioThread::release_the_gone() noexcept {
  const bool all = link_->release_wanted.exchange(false);
  for (MidiSource source = 0; source < midi_source::count; ++source) {
    std::uint64_t& deadline = sensing_deadlines_[source];
    const bool fell_silent = deadline != 0 && engine_frames_ >= deadline;
    if (!all && !gone_[source] && !fell_silent) continue;
    deadline = 0;
    merger_.release(source);
    link_->controls.try_enqueue({{fell_silent ? midi::active_sensing : AudioLink::source_gone}, source});
  }
  gone_.reset();
}

void AudioThread::render_until(std::size_t frame) noexcept {
  const std::size_t end = std::clamp(frame, rendered_frames_, left_.size());
  engine_.process(left_.data() + rendered_frames_, right_.data() + rendered_frames_, end - rendered_frames_,
                  input_ != nullptr ? input_ + rendered_frames_ : nullptr);
  engine_frames_ += end - rendered_frames_;
  rendered_frames_ = end;
}

}  // namespace reedbar::stage
