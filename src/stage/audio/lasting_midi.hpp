#pragma once

#include <bitset>
#include <vector>

#include "stage/channel_settings.hpp"

namespace reedbar::stage {

/// What a keyboard says once and does not repeat for a new engine: its loudness, MPE zone, bend range and tuning.
class LastingMidi {
 public:
  /// A message that the engine was given.
  void add(const MidiBytes& message);

  /// For AudioLink::remote_midi.
  std::vector<MidiBytes> messages() const;

 private:
  std::bitset<midi::channel_count> played_;
  std::vector<MidiBytes> loudness_;  // The last volume, expression and pan of each channel, oldest first.
  ChannelSettings registered_;
};

}  // namespace reedbar::stage
