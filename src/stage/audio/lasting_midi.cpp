#include "stage/audio/lasting_midi.hpp"

#include <cstdint>

#include "stage/audio/audio_link.hpp"

namespace reedbar::stage {

void LastingMidi::add(const MidiBytes& message) {
  if (midi::kind(message[0]) == midi::note_on && message[2] > 0) played_.set(midi::channel(message[0]));
  if (midi::kind(message[0]) != midi::control_change) return;
  const auto forget = [&](std::uint8_t number) {
    std::erase_if(loudness_, [&](const MidiBytes& old) { return old[0] == message[0] && old[1] == number; });
  };
  switch (message[1]) {
    case midi::volume:
    case midi::expression:
    case midi::pan:
      forget(message[1]);
      loudness_.push_back(message);
      break;
    case midi::reset_controllers:
      forget(midi::expression);  // If it is to last, the merger sends it again.
      registered_.add({message[0], midi::registered_high, midi::max_data});
      registered_.add({message[0], midi::registered_low, midi::max_data});
      break;
    case midi::data_entry:
    case midi::data_entry_fine:
    case midi::unregistered_low:
    case midi::unregistered_high:
    case midi::registered_low:
    case midi::registered_high: registered_.add(message); break;
    default: break;
  }
}

std::vector<MidiBytes> LastingMidi::messages() const {
  std::vector<MidiBytes> all;
  for (std::uint8_t channel = 0; channel < midi::channel_count; ++channel) {
    if (played_[channel]) all.push_back({AudioLink::channel_has_played, channel, 0});
  }
  all.insert(all.end(), loudness_.begin(), loudness_.end());
  for (const MidiBytes& message : registered_.messages()) all.push_back(message);
  return all;
}

}  // namespace reedbar::stage
