#pragma once

#include <array>
#include <vector>

#include "engine/midi.hpp"
#include "stage/commands/message.hpp"

namespace reedbar::stage {

/// What a stream of MIDI has left set: controllers, bends, and registered parameters such as an MPE zone.
class ChannelSettings {
 public:
  ChannelSettings() { selected_parameters_.fill(midi::no_parameter); }

  void add(const MidiBytes& message);

  /// Sets the same again. There is at most one setting for each controller or parameter of each channel.
  std::vector<MidiBytes> messages() const;

 private:
  struct Setting {
    MidiBytes bytes;
    int parameter;  // For data entry.
  };

  std::vector<Setting> settings_;  // Oldest first, since one may undo another.
  std::array<int, midi::channel_count> selected_parameters_{};
};

}  // namespace reedbar::stage
