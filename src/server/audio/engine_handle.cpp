#include "server/audio/engine_handle.hpp"

#include <algorithm>

#include "server/audio/audio_link.hpp"

namespace reedbar::server {
namespace {

bool is_note_on(const MidiBytes& message) { return midi::kind(message[0]) == midi::note_on && message[2] > 0; }

// Whether the later message leaves the earlier one without effect.
bool supersedes(const MidiBytes& later, const MidiBytes& earlier) {
  const bool numbered = midi::kind(later[0]) <= midi::control_change;  // By key or controller.
  return later[0] == earlier[0] && (!numbered || later[1] == earlier[1]);
}

}  // namespace

bool EngineHandle::attach(const std::shared_ptr<AudioLink>& link) {
  if (link == link_) return false;
  link_ = link;
  waiting_circuit_.reset();
  backlog_.clear();
  remote_keys_ = {};
  remote_pedals_ = {};
  status_ = {};
  set(values_);
  set_tuning(tuning_);
  claim(claimed_);
  return true;
}

std::optional<double> EngineHandle::sample_rate() const {
  return link_ ? std::optional(link_->sample_rate) : std::nullopt;
}

void EngineHandle::set(const ParameterValues& values) {
  values_ = values;
  if (link_) link_->values.write(values_);
}

void EngineHandle::set(Param param, float value) {
  values_.set(param, value);
  set(values_);
}

void EngineHandle::set_tuning(const Tuning& tuning) {
  tuning_ = tuning;
  if (link_) link_->tuning.write(tuning_);
}

void EngineHandle::claim(const ControllerSet& controllers) {
  claimed_ = controllers;
  if (link_) link_->claimed_controllers.write(claimed_);
}

void EngineHandle::offer(std::unique_ptr<effects::PreparedCircuit> circuit) { waiting_circuit_ = std::move(circuit); }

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
    if (remote_pedals_[channel]) {
      play({static_cast<std::uint8_t>(midi::control_change | channel), midi::reset_controllers, 0});
    }
  }
}

std::optional<MidiBytes> EngineHandle::take_claimed() {
  if (MidiBytes message{}; link_ && link_->claimed_midi.try_dequeue(message)) return message;
  return std::nullopt;
}

void EngineHandle::tick(Clock::time_point now) {
  if (peak_interval_.due(now)) peaks_ = {0, peaks_[0]};
  if (!link_) return;
  flush();
  if (waiting_circuit_) link_->circuits.try_enqueue(std::move(waiting_circuit_));  // A full queue leaves it with us.
  while (link_->retired_circuits.pop()) {
  }
  if (const EngineStatus* status = link_->status.read()) status_ = *status;
  peaks_[0] = std::max(peaks_[0], link_->peak.exchange(0, std::memory_order_relaxed));
}

float EngineHandle::recent_peak() const { return std::max(peaks_[0], peaks_[1]); }

void EngineHandle::track(const MidiBytes& message) {
  const std::uint8_t kind = midi::kind(message[0]);
  if (kind == midi::note_on || kind == midi::note_off) {
    remote_keys_[midi::channel(message[0])][message[1]] = is_note_on(message);
  } else if (kind == midi::control_change && message[1] == midi::reset_controllers) {
    remote_pedals_[midi::channel(message[0])] = false;
  } else if (kind == midi::control_change && message[1] >= midi::sustain && message[1] <= midi::soft_pedal) {
    remote_pedals_[midi::channel(message[0])] = true;
  }
}

void EngineHandle::flush() {
  while (!backlog_.empty() && link_->remote_midi.try_enqueue(backlog_.front())) backlog_.pop_front();
}

}  // namespace reedbar::server
