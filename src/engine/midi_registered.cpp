#include <algorithm>

#include "engine/midi.hpp"
#include "engine/midi_decoder.hpp"

// Data entry for the registered parameters.
namespace reedbar {
namespace {

constexpr int widest_bend_cents = 9600;  // MPE's limit.

/// A value in two parts, after a data message. The high part counts `base` of the low, and a new one clears the low.
int entered(int before, int base, int number, int value) noexcept {
  switch (number) {
    case midi::data_entry: return value * base;
    case midi::data_entry_fine: return before / base * base + std::min(value, base - 1);
    case midi::data_increment: return std::min(before + 1, 128 * base - 1);
    default: return std::max(before - 1, 0);
  }
}

}  // namespace

MidiDecoder::Outcome MidiDecoder::enter_data(int channel, int number, int value) noexcept {
  ChannelStates::Registered& registered = channels_.registered(channel);
  switch (pending_[channel].registered_parameter) {
    case midi::bend_range_parameter:
      channels_.set_bend_range(
          channel, std::min(entered(channels_.bend_range_cents(channel), 100, number, value), widest_bend_cents));
      return Outcome::nothing;
    case midi::fine_tuning_parameter:
      registered.fine_tuning = entered(registered.fine_tuning, 128, number, value);
      break;
    case midi::coarse_tuning_parameter:
      registered.coarse_semitones = entered(registered.coarse_semitones + 64, 1, number, value) - 64;
      break;
    case midi::mpe_parameter: return number == midi::data_entry ? configure_zone(channel, value) : Outcome::nothing;
    default: return Outcome::nothing;
  }
  notes_.retune(MidiTuning::Keys().set());
  return Outcome::nothing;
}

// The message also returns its zone to the usual bend ranges, even if the zone stays as it was.
MidiDecoder::Outcome MidiDecoder::configure_zone(int channel, int members) noexcept {
  MpeZones zones = channels_.zones();
  if (!zones.configure(channel, members)) return Outcome::nothing;
  channels_.set_zones(zones);
  const ChannelSet zone = zones.led_by(channel);
  for (int other = 0; other < midi::channel_count; ++other) {
    if (zone[other] && members > 0) channels_.registered(other).bend_range_cents.reset();
  }
  notes_.bends_have_moved();
  return Outcome::remix;
}

}  // namespace reedbar
