#include "effects/reverb.hpp"

#include <algorithm>
#include <cmath>

namespace reedbar::effects {
namespace {

constexpr float wall_damping = 0.3F;  // 4 kHz dies 2.5 times as fast as the midrange, as in a furnished room.
constexpr double low_cut_hz = 100;    // Keeps the left hand from turning the room to mud.
constexpr double tail_decays = 2;     // A tail is kept until it has fallen by twice 60 dB.

dsp::FdnSettings room_for(const ReverbSettings& settings) {
  return {.decay_seconds = settings.decay_seconds, .size = settings.size, .damping = wall_damping};
}

}  // namespace

Reverb::Reverb(double sample_rate)
    : room_(sample_rate),
      low_cut_(low_cut_hz, sample_rate),
      tick_seconds_(dsp::tick_frames / sample_rate),
      mix_(sample_rate),
      wet_(sample_rate),
      send_(sample_rate) {}

void Reverb::empty_room(const ReverbSettings& settings) noexcept {
  room_.set(room_for(settings));
  room_.clear();
  low_cut_.reset();
}

void Reverb::reset(const ReverbSettings& settings) noexcept {
  mix_.reset(settings.mix);
  wet_.reset(settings.mix);
  tail_seconds_ = 0;
  send_.reset(1);
  empty_room(settings);
}

void Reverb::tick(const ReverbSettings& settings) noexcept {
  if (settings.mix > 0) {
    if (wet_.value() == 0) {
      // A note that is already sounding fades into the empty room, which would otherwise echo its cut edge.
      empty_room(settings);
      send_.reset(0);
    }
    room_.set(room_for(settings));
    last_mix_ = settings.mix;
    tail_seconds_ = tail_decays * settings.decay_seconds;
  } else {
    tail_seconds_ = settings.tails ? tail_seconds_ - tick_seconds_ : 0;
  }
  mix_.tick(settings.mix);
  wet_.tick(tail_seconds_ > 0 ? last_mix_ : 0);
  send_.tick(settings.mix == 0 && settings.tails ? 0 : 1);
}

void Reverb::process(float* left, float* right, int frames) noexcept {
  if (off()) {
    std::copy_n(left, frames, right);
    return;
  }
  for (int i = 0; i < frames; ++i) {
    const dsp::Fdn::Frame room = room_.process(send_.next() * low_cut_.high_pass(left[i]));
    // The room is unrelated to the dry sound and as strong, so their powers add to one at every mix.
    const float mix = mix_.next(), wet = wet_.next();
    const float dry = (1 - mix * mix) * left[i];
    const float wet_gain = wet * std::sqrt(2 - wet * wet);
    left[i] = dry + wet_gain * room.left;
    right[i] = dry + wet_gain * room.right;
  }
}

}  // namespace reedbar::effects
