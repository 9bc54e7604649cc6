// One block, on the audio thread.

#include <algorithm>

#include "engine/midi.hpp"
#include "plugin/plugin.hpp"

namespace reedbar::lv2 {

// A host sets a restored state's ports at once, while the worker is still preparing its files. The new knobs must not
// reach the old circuit, so they wait for the new one; but not for ever, in case the host has lost the request.
bool Plugin::waits_for_restore(std::uint32_t frames) noexcept {
  constexpr double longest_wait_seconds = 2;
  const bool waits = link_.restoring && ports_.have_been_read();
  seconds_waited_ = waits ? seconds_waited_ + frames / sample_rate_ : 0;
  return waits && seconds_waited_ < longest_wait_seconds;
}

void Plugin::run(std::uint32_t frames) noexcept {
  const double seconds = frames / sample_rate_;
  if (!waits_for_restore(frames)) {
    controls_.follow(ports_, *processor_, seconds);
    receiver_.deliver(*processor_);
  }
  play(frames);
  EventWriter notify(ports_.notify, sequence_type_);
  receiver_.send(notify);
  port_requests_.send(controls_, notify);
  window_feed_.send(*processor_, controls_, seconds, notify);
  write_meters(frames);
}

void Plugin::play(std::uint32_t frames) noexcept {
  std::uint32_t done = 0;
  const auto play_until = [&](std::uint32_t frame) {
    processor_->process(ports_.audio.from(done), frame - done);
    done = frame;
  };
  events_.read(ports_.control, frames, [&](std::uint32_t frame, const LV2_Atom& event) {
    if (event.type == midi_type_) {
      if (frame > done) play_until(frame);
      take_midi(body_of(event));
    } else if (const auto transport = protocol_.read_transport(event)) {
      if (frame > done) play_until(frame);
      processor_->set_tempo(transport->quarters_per_minute, transport->position);
    } else if (const auto note = packets_.sound_check.read(event)) {
      if (frame > done) play_until(frame);
      processor_->sound_check(*note);
    } else if (const auto hand = packets_.hand.read(event)) {
      controls_.take_hand(*hand, *processor_);
    } else {
      if (protocol_.is_get(event)) window_feed_.start();
      receiver_.receive(event);
    }
  });
  play_until(frames);
}

void Plugin::take_midi(std::span<const std::uint8_t> message) noexcept {
  processor_->midi(message);
  if (message.size() < 2 || midi::kind(message[0]) != midi::program_change || message[1] >= programs_.size()) return;
  const auto channel = static_cast<int>(controls_[Param::midi_channel]);
  if (controls_[Param::midi_programs] != 0 && (channel == 0 || channel == midi::channel(message[0]) + 1)) {
    controls_.play_program(programs_[message[1]].values, *processor_);
  }
}

// Carla selects program 0 in every new instance, so this too obeys the switch.
void Plugin::select_program(std::uint32_t bank, std::uint32_t number) noexcept {
  if (bank != 0 || number >= programs_.size() || ports_.value_now(Param::midi_programs) == 0) return;
  ports_.write_sound(programs_[number].values);
  controls_.drop_overrides(*processor_);
}

void Plugin::write_meters(std::uint32_t frames) noexcept {
  if (ports_.latency != nullptr) *ports_.latency = static_cast<float>(latency_frames_);
  if (ports_.peak != nullptr) {
    const float peak = std::max(peak_of(ports_.audio.left, frames), peak_of(ports_.audio.right, frames));
    *ports_.peak = meter_.update(peak, frames);
  }
}

}  // namespace reedbar::lv2
