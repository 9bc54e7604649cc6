#include "effects/reverb.hpp"

#include <algorithm>
#include <cmath>

namespace reedbar::effects {
namespace {

constexpr float wall_damping = 0.3F;  // 4 kHz dies 2.5 times as fast as the midrange, as in a furnished room.
constexpr double low_cut_hz = 100;    // Keeps the left hand from turning the room to mud.

dsp::FdnSettings room_for(const ReverbSettings& settings) {
  return {.decay_seconds = settings.decay_seconds, .size = settings.size, .damping = wall_damping};
}

}  // namespace

Reverb::Reverb(double sample_rate)
    : room_(sample_rate), low_cut_(low_cut_hz, sample_rate), mix_(sample_rate), send_(sample_rate) {}

void Reverb::empty_room(const ReverbSettings& settings) noexcept {
  room_.set(room_for(settings));
  room_.clear();
  low_cut_.reset();
}

void Reverb::reset(const ReverbSettings& settings) noexcept {
  mix_.reset(settings.mix);
  send_.reset(1);
  empty_room(settings);
}

void Reverb::tick(const ReverbSettings& settings) noexcept {
  if (settings.mix > 0) {
    if (mix_.value() == 0) {
      // A note that is already sounding fades into the empty room, which would otherwise echo its cut edge.
      empty_room(settings);
      send_.reset(0);
    }
    room_.set(room_for(settings));
  }
  mix_.tick(settings.mix);
  send_.tick(1);
}

void Reverb::process(float* left, float* right, int frames) noexcept {
  if (mix_.value() == 0 && !mix_.moving()) {
    std::copy_n(left, frames, right);
    return;
  }
  for (int i = 0; i < frames; ++i) {
    const dsp::Fdn::Frame room = room_.process(send_.next() * low_cut_.high_pass(left[i]));
    // The room is unrelated to the dry sound and as strong, so their powers add to one at every mix.
    const float mix = mix_.next();
    const float dry = (1 - mix * mix) * left[i];
    const float wet_gain = mix * std::sqrt(2 - mix * mix);
    left[i] = dry + wet_gain * room.left;
    right[i] = dry + wet_gain * room.right;
  }
}

}  // namespace reedbar::effects
