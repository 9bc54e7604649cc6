// One block, on the audio thread.

#include <algorithm>

#include "plugin/plugin.hpp"

namespace reedbar::lv2 {

void Plugin::run(std::uint32_t frames) noexcept {
  ports_.send_changes(*processor_);
  courier_.deliver(*processor_);
  play(frames);
  EventWriter notify(ports_.notify, sequence_type_);
  courier_.send(notify);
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
      processor_->midi(body_of(event));
    } else {
      courier_.receive(event);
    }
  });
  play_until(frames);
}

void Plugin::write_meters(std::uint32_t frames) noexcept {
  if (ports_.latency != nullptr) *ports_.latency = static_cast<float>(latency_frames_);
  if (ports_.peak != nullptr) {
    const float peak = std::max(peak_of(ports_.audio.left, frames), peak_of(ports_.audio.right, frames));
    *ports_.peak = meter_.update(peak, frames);
  }
}

}  // namespace reedbar::lv2
