#include "engine/channel_states.hpp"

#include <initializer_list>

namespace reedbar {
namespace {

// The defaults of General MIDI and of MPE.
constexpr int usual_bend_range_cents = 200;
constexpr int member_bend_range_cents = 4800;

}  // namespace

bool ChannelStates::start_playing(int channel) noexcept {
  if (played_[channel]) return false;
  played_[channel] = true;
  for (ChannelControl* control : {&bend_, &expression_, &volume_, &pan_}) control->prefer_own(channel);
  regroup();
  return true;
}

void ChannelStates::forget_who_played() noexcept {
  played_.reset();
  regroup();
}

void ChannelStates::regroup() noexcept {
  noteless_ = ~(played_ | zones_.channels());
  for (ChannelControl* control : {&bend_, &expression_, &volume_, &pan_}) control->regroup(noteless_);
}

void ChannelStates::set_zones(const MpeZones& zones) noexcept {
  ChannelSet changed;
  for (int channel = 0; channel < midi::channel_count; ++channel) {
    changed[channel] = zones.master_of(channel) != zones_.master_of(channel);
    if (changed[channel]) registered_[channel].bend_range_cents.reset();
  }
  zones_ = zones;
  regroup();
  bend_.forget(changed, noteless_);
}

void ChannelStates::move_bend(int channel, float wheel) noexcept {
  bend_.move(channel, wheel * static_cast<float>(bend_range_cents(channel)) / 100, noteless_);
}

void ChannelStates::move_expression(int channel, float position) noexcept {
  expression_.move(channel, position, noteless_);
  last_expression_ = position;
}

int ChannelStates::bend_range_cents(int channel) const noexcept {
  return registered_[channel].bend_range_cents.value_or(zones_.is_member(channel) ? member_bend_range_cents
                                                                                  : usual_bend_range_cents);
}

void ChannelStates::set_bend_range(int channel, int cents) noexcept {
  ChannelSet changed = ChannelSet().set(channel);
  if (const int master = zones_.master_of(channel); master != channel) changed = zones_.led_by(master).reset(master);
  for (int other = 0; other < midi::channel_count; ++other) {
    if (changed[other]) registered_[other].bend_range_cents = cents;
  }
}

void ChannelStates::reset_controllers(ChannelSet channels) noexcept {
  bend_.forget(channels, noteless_);
  expression_.forget(channels, noteless_);
}

void ChannelStates::reset_shared_controllers() noexcept {
  modulation_ = 0;
  last_expression_ = -1;
}

double ChannelStates::tuning_semitones(int channel) const noexcept {
  const auto own = [this](int of) {
    return registered_[of].coarse_semitones + midi::signed_share(registered_[of].fine_tuning);
  };
  return own(channel) + (zones_.is_member(channel) ? own(zones_.master_of(channel)) : 0);
}

float ChannelStates::pan() const noexcept {
  if (played_.none()) return pan_.followed(0);
  float sum = 0;
  for (int channel = 0; channel < midi::channel_count; ++channel) {
    if (played_[channel]) sum += pan_.followed(zones_.master_of(channel));
  }
  return sum / static_cast<float>(played_.count());
}

}  // namespace reedbar
