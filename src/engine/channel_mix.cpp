#include "engine/channel_mix.hpp"

#include <algorithm>

namespace reedbar {

void SplitGain::aim(const Gains& gains, ChannelSet played) noexcept {
  float loudest = played.none() ? gains[0] : 0;
  for (int channel = 0; channel < midi::channel_count; ++channel) {
    if (played[channel]) loudest = std::max(loudest, gains[channel]);
  }
  settled_ = settled_ && gains == targets_ && loudest == common_;
  targets_ = gains;
  common_ = loudest;
}

void SplitGain::reset() noexcept {
  for (int channel = 0; channel < midi::channel_count; ++channel) ramps_[channel].reset(targets_[channel]);
  common_ramp_.reset(common_);
  settled_ = true;
}

bool SplitGain::glide() noexcept {
  settled_ = true;
  const auto glide_to = [this](float target, dsp::Ramp& ramp) {
    ramp.tick(target);
    settled_ = settled_ && ramp.value() == target && !ramp.moving();
  };
  for (int channel = 0; channel < midi::channel_count; ++channel) glide_to(targets_[channel], ramps_[channel]);
  glide_to(common_, common_ramp_);
  return true;
}

void SplitGain::arrive(int channel) noexcept {
  if (targets_[channel] < common_) {
    ramps_[channel].reset(targets_[channel]);
  } else {
    ramps_[channel] = common_ramp_;
  }
}

float SplitGain::at_reeds(int channel) const noexcept {
  const float own = ramps_[channel].value();
  return own < common_ramp_.value() ? own / common_ramp_.value() : 1;
}

void ChannelMix::aim(const ChannelStates& channels, bool obeys_volume, bool pedal_taken) noexcept {
  constexpr float near_toe = 120.F / 127;  // Many pedals stop a little short. This is 1 dB down.
  SplitGain::Gains expression{}, volume{};
  for (int channel = 0; channel < midi::channel_count; ++channel) {
    const float pedal = channels.expression(channel), fader = obeys_volume ? channels.volume(channel) : 1;
    waiting_for_pedal_[channel] = pedal_taken || (waiting_for_pedal_[channel] && pedal < near_toe);
    expression[channel] = waiting_for_pedal_[channel] ? 1 : pedal * pedal;
    volume[channel] = fader * fader;
  }
  expression_.aim(expression, channels.played());
  volume_.aim(volume, channels.played());
}

void ChannelMix::reset() noexcept {
  expression_.reset();
  volume_.reset();
}

void ChannelMix::arrive(int channel) noexcept {
  expression_.arrive(channel);
  volume_.arrive(channel);
}

}  // namespace reedbar
