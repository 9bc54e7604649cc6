#include "stage/audio/engine_handle.hpp"

#include <algorithm>

#include "stage/audio/audio_link.hpp"

namespace reedbar::stage {
namespace {

bool is_note_on(const MidiBytes& message) { return midi::kind(message[0]) == midi::note_on && message[2] > 0; }

// Whether the later message leaves the earlier one without effect.
bool supersedes(const MidiBytes& later, const MidiBytes& earlier) {
  const bool numbered = midi::kind(later[0]) <= midi::control_change || later[0] == AudioLink::release_pedal;
  return later[0] == earlier[0] && (!numbered || later[1] == earlier[1]);
}

}  // namespace

void EngineHandle::attach(const std::shared_ptr<AudioLink>& link) {
  if (link == link_) return;
  if (link_ || link->sample_rate != parts_rate_) {
    needs_parts_ = needs_parts_ || parts_ != Parts{};
    parts_ = {};
    ++generation_;
  }
  link_ = link;
  if (link_) parts_rate_ = link_->sample_rate;
  backlog_.clear();
  remote_keys_ = {};
  remote_pedals_ = {};
  status_ = {};
  send_sound();
  claim(claimed_);
}

std::optional<double> EngineHandle::sample_rate() const {
  return link_ ? std::optional(link_->sample_rate) : std::nullopt;
}

void EngineHandle::set(const ParameterValues& values) {
  values_ = values;
  send_sound();
}

void EngineHandle::set(Param param, float value) {
  values_.set(param, value);
  last_moves_[static_cast<std::size_t>(param)] = ++moves_;
  send_sound();
}

void EngineHandle::load(const ParameterValues& values, const Parts& parts) {
  parts_ = parts;
  needs_parts_ = false;
  set(values);
}

void EngineHandle::send_sound() {
  if (!link_) return;
  patch::Exchange::Sound sound{values_, parts_};
  if (needs_parts_) sound.values.set(Param::mute, 1);
  link_->sound.send(sound);
}

void EngineHandle::claim(const ControllerSet& controllers) {
  claimed_ = controllers;
  if (link_) link_->claimed_controllers.write(claimed_);
}

void EngineHandle::play(const MidiBytes& message) {
  if (!link_) return;
  flush();
  if (!backlog_.empty() || !link_->remote_midi.try_enqueue(message)) {
    if (is_note_on(message)) return;
    // One entry for each key and controller bounds the backlog.
    std::erase_if(backlog_, [&](const MidiBytes& earlier) { return supersedes(message, earlier); });
    backlog_.push_back(message);
  }
  track(message);
}

void EngineHandle::panic() { play({midi::system_reset, 0, 0}); }

void EngineHandle::release_remote() {
  for (std::size_t channel = 0; channel < remote_keys_.size(); ++channel) {
    const auto status = static_cast<std::uint8_t>(midi::note_off | channel);
    for (std::uint8_t key = 0; remote_keys_[channel].any() && key <= midi::max_data; ++key) {
      if (remote_keys_[channel][key]) play({status, key, midi::neutral_release_velocity});
    }
  }
  for (const std::uint8_t pedal : {midi::sustain, midi::sostenuto, midi::soft_pedal}) {
    if (remote_pedals_[pedal]) play({AudioLink::release_pedal, pedal, 0});
  }
  remote_pedals_.reset();
}

std::optional<MidiBytes> EngineHandle::take_claimed() {
  if (MidiBytes message{}; link_ && link_->claimed_midi.try_dequeue(message)) return message;
  return std::nullopt;
}

void EngineHandle::tick(Clock::time_point now) {
  if (peak_interval_.due(now)) peaks_ = {0, peaks_[0]};
  if (!link_) return;
  flush();
  link_->sound.free_old_parts();
  if (const EngineStatus* status = link_->status.read()) status_ = *status;
  peaks_[0] = std::max(peaks_[0], link_->peak.exchange(0, std::memory_order_relaxed));
}

float EngineHandle::recent_peak() const { return std::max(peaks_[0], peaks_[1]); }

void EngineHandle::track(const MidiBytes& message) {
  const std::uint8_t kind = midi::kind(message[0]);
  if (kind == midi::note_on || kind == midi::note_off) {
    remote_keys_[midi::channel(message[0])][message[1]] = is_note_on(message);
  } else if (kind == midi::control_change) {
    remote_pedals_[message[1]] = true;
  }
}

void EngineHandle::flush() {
  while (!backlog_.empty() && link_->remote_midi.try_enqueue(backlog_.front())) backlog_.pop_front();
}

}  // namespace reedbar::stage
