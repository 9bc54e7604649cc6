#include "server/audio/audio_thread.hpp"

#include <algorithm>
#include <cmath>

namespace reedbar::server {

AudioThread::AudioThread(double sample_rate, const piano::Voicing* voicing)
    : link_(std::make_shared<AudioLink>(sample_rate)), engine_(sample_rate, voicing) {}

void AudioThread::begin(std::span<float> left, std::span<float> right) noexcept {
  left_ = left;
  right_ = right;
  rendered_frames_ = 0;

  // Counted first, so that a note never overtakes a setting that was sent before it.
  const std::size_t waiting = std::min(link_->remote_midi.size_approx(), max_remote_messages_per_period);
  if (const auto* values = link_->values.read()) engine_.set(*values);
  if (const auto* tuning = link_->tuning.read()) engine_.set_tuning(*tuning);
  if (const auto* controllers = link_->claimed_controllers.read()) claimed_controllers_ = *controllers;
  swap_circuits();
  play_remote_midi(waiting);
}

void AudioThread::midi(std::size_t frame, std::span<const std::uint8_t> message) noexcept {
  if (claimed(message)) {
    link_->claimed_midi.try_enqueue({message[0], message[1], message.size() > 2 ? message[2] : std::uint8_t{0}});
    return;
  }
  render_until(frame);
  engine_.midi(message);
}

void AudioThread::finish() noexcept {
  render_until(left_.size());

  // After this period's events, which may hold the last notes of the keyboard that has gone.
  if (link_->release_wanted.exchange(false)) engine_.release_all();

  float peak = link_->peak.load(std::memory_order_relaxed);
  for (std::size_t i = 0; i < left_.size(); ++i) peak = std::max({peak, std::abs(left_[i]), std::abs(right_[i])});
  link_->peak.store(peak, std::memory_order_relaxed);
  link_->status.write(engine_.status());
  link_->periods.fetch_add(1, std::memory_order_relaxed);
}

void AudioThread::swap_circuits() noexcept {
  if (!retired_) retired_ = engine_.take_retired_circuit();
  if (retired_) link_->retired_circuits.try_enqueue(std::move(retired_));  // A full queue leaves it with us.
  if (auto* next = link_->circuits.peek(); next != nullptr && engine_.offer_circuit(*next)) link_->circuits.pop();
}

void AudioThread::play_remote_midi(std::size_t count) noexcept {
  for (MidiBytes message{}; count > 0 && link_->remote_midi.try_dequeue(message); --count) {
    if (message[0] == midi::system_reset) {
      engine_.panic();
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

}  // namespace reedbar::server
