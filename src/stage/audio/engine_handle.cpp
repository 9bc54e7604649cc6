#include "stage/audio/engine_handle.hpp"

#include <algorithm>

#include "stage/audio/audio_link.hpp"

namespace reedbar::stage {
namespace {

bool is_note_on(const MidiBytes& message) { return midi::kind(message[0]) == midi::note_on && message[2] > 0; }

// Whether the later message leaves the earlier one without effect.
bool supersedes(const SourcedMidi& later, const SourcedMidi& earlier) {
  const bool numbered = midi::kind(later.bytes[0]) <= midi::control_change;
  return later.source == earlier.source && later.bytes[0] == earlier.bytes[0] &&
         (!numbered || later.bytes[1] == earlier.bytes[1]);
}

}  // namespace

bool EngineHandle::attach(const std::shared_ptr<AudioLink>& link) {
  if (link == link_) return false;
  if (link_ || link->sample_rate != parts_rate_) {
    needs_parts_ = needs_parts_ || parts_ != Parts{};
    parts_ = {};
    ++generation_;
  }
  link_ = link;
  if (link_) parts_rate_ = link_->sample_rate;
  backlog_.clear();
  engine_start_seconds_.reset();
  status_ = {};
  send_sound();
  claim(claims_);
  for (const MidiBytes& message : lasting_.messages()) play(message, midi_source::nobody);
  if (link_) link_->attached = true;
  return true;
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

void EngineHandle::claim(const Claims& claims) {
  claims_ = claims;
  if (link_) link_->claims.write(claims_);
}

void EngineHandle::play(const MidiBytes& message, MidiSource source) {
  if (!link_) {
    if (message[1] != midi::reset_controllers) lasting_.add(message);  // There is no merger to undo that.
    return;
  }
  flush();
  const SourcedMidi sourced{message, source};
  if ((backlog_.empty() && link_->remote_midi.try_enqueue(sourced)) || is_note_on(message)) return;
  // One entry for each source's key and controller bounds the backlog.
  std::erase_if(backlog_, [&](const SourcedMidi& earlier) { return supersedes(sourced, earlier); });
  backlog_.push_back(sourced);
}

void EngineHandle::panic() { play({midi::system_reset, 0, 0}); }

void EngineHandle::release(MidiSource source) { play({AudioLink::source_gone, 0, 0}, source); }

std::optional<SourcedMidi> EngineHandle::take_control() {
  if (SourcedMidi message{}; link_ && link_->controls.try_dequeue(message)) return message;
  return std::nullopt;
}

void EngineHandle::ask_for(const effects::SweepRequest& request) {
  if (link_) link_->sweep_wanted.write(request);
}

const effects::Sweep* EngineHandle::take_sweep() { return link_ ? link_->sweep.read() : nullptr; }

void EngineHandle::tick(Clock::time_point now) {
  if (peak_interval_.due(now)) peaks_ = {0, peaks_[0]};
  if (!link_) return;
  flush();
  record_played(now);
  link_->sound.free_old_parts();
  if (const EngineStatus* status = link_->status.read()) status_ = *status;
  peaks_[0] = std::max(peaks_[0], link_->peak.exchange(0, std::memory_order_relaxed));
}

float EngineHandle::recent_peak() const { return std::max(peaks_[0], peaks_[1]); }

// Within one engine's life the times are the sound card's, which are exact to the frame.
void EngineHandle::record_played(Clock::time_point now) {
  for (AudioLink::Played played{}; link_->played.try_dequeue(played);) {
    const double seconds = static_cast<double>(played.frame) / link_->sample_rate;
    if (!engine_start_seconds_) {
      engine_start_seconds_ = std::chrono::duration<double>(now.time_since_epoch()).count() - seconds;
      take_->interrupt();
    }
    take_->add(*engine_start_seconds_ + seconds, played.bytes);
    lasting_.add(played.bytes);
  }
}

void EngineHandle::flush() {
  while (!backlog_.empty() && link_->remote_midi.try_enqueue(backlog_.front())) backlog_.pop_front();
}

}  // namespace reedbar::stage
