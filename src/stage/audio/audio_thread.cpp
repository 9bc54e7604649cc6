#include "stage/audio/audio_thread.hpp"

#include <algorithm>
#include <cmath>

namespace reedbar::stage {

AudioThread::AudioThread(double sample_rate) : link_(std::make_shared<AudioLink>(sample_rate)), engine_(sample_rate) {}

void AudioThread::begin(std::span<float> left, std::span<float> right) noexcept {
  left_ = left;
  right_ = right;
  rendered_frames_ = 0;

  // Counted first, so that a note never overtakes a setting that was sent before it.
  const std::size_t waiting = std::min(link_->remote_midi.size_approx(), max_remote_messages_per_period);
  if (const auto* sound = link_->sound.receive()) {
    engine_.set(sound->values);
    engine_.load(sound->parts);
  }
  if (const auto* controllers = link_->claimed_controllers.read()) claimed_controllers_ = *controllers;
  play_remote_midi(waiting);
}

void AudioThread::midi(std::size_t frame, std::span<const std::uint8_t> message) noexcept {
  if (claimed(message)) {
    link_->claimed_midi.try_enqueue({message[0], message[1], message.size() > 2 ? message[2] : std::uint8_t{0}});
    return;
  }
  render_until(frame);
  note_pedal(message);
  engine_.midi(message);
}

void AudioThread::finish() noexcept {
  render_until(left_.size());

  // After this period's events, which may hold the last notes of the keyboard that has gone.
  if (link_->release_wanted.exchange(false)) {
    engine_.release_all();
    keyboard_pedals_ = {};
  }

  float peak = link_->peak.load(std::memory_order_relaxed);
  for (std::size_t i = 0; i < left_.size(); ++i) peak = std::max({peak, std::abs(left_[i]), std::abs(right_[i])});
  link_->peak.store(peak, std::memory_order_relaxed);
  link_->status.write(engine_.status());
  link_->periods.fetch_add(1, std::memory_order_relaxed);
}

void AudioThread::note_pedal(std::span<const std::uint8_t> message) noexcept {
  if (message.size() != 3 || midi::kind(message[0]) != midi::control_change) return;
  const auto listened = static_cast<int>(engine_.values()[Param::midi_channel]);
  if (listened != 0 && listened != midi::channel(message[0]) + 1) return;
  if (message[1] == midi::reset_controllers) keyboard_pedals_ = {};
  if (message[1] >= midi::sustain && message[1] <= midi::soft_pedal) {
    keyboard_pedals_[message[1] - midi::sustain] = {message[0], message[1], message[2]};
  }
}

void AudioThread::release_remote_pedal(std::uint8_t controller) noexcept {
  engine_.lift_pedal(controller);
  engine_.midi(keyboard_pedals_[controller - midi::sustain]);
}

void AudioThread::play_remote_midi(std::size_t count) noexcept {
  for (MidiBytes message{}; count > 0 && link_->remote_midi.try_dequeue(message); --count) {
    if (message[0] == midi::system_reset) {
      engine_.panic();
      keyboard_pedals_ = {};
    } else if (message[0] == AudioLink::release_pedal) {
      release_remote_pedal(message[1]);
    } else {
      engine_.midi(message, Engine::Channels::any);
    }
  }
}

bool AudioThread::claimed(std::span<const std::uint8_t> message) const noexcept {
  if (message.size() < 2 || message[1] > midi::max_data) return false;
  if (midi::kind(message[0]) == midi::program_change) return true;
  return midi::kind(message[0]) == midi::control_change && message.size() == 3 && message[2] <= midi::max_data &&
         (claimed_controllers_[message[1]] >> midi::channel(message[0]) & 1) != 0;
}

void AudioThread::render_until(std::size_t frame) noexcept {
  const std::size_t end = std::clamp(frame, rendered_frames_, left_.size());
  engine_.process(left_.data() + rendered_frames_, right_.data() + rendered_frames_, end - rendered_frames_);
  rendered_frames_ = end;
}

}  // namespace reedbar::stage
