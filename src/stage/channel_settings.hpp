#pragma once

#include <array>
#include <vector>

#include "engine/midi.hpp"
#include "stage/commands/message.hpp"

namespace reedbar::stage {

/// What a stream of MIDI has left set: controllers, bends, and registered parameters such as an MPE zone.
class ChannelSettings {
 public:
  void add(const MidiBytes& message);

  /// Sets the same again. There is at most one setting for each controller or parameter of each channel.
  std::vector<MidiBytes> messages() const;

 private:
  static constexpr int no_parameter = 0x3FFF;

  struct Setting {
    MidiBytes bytes;
    int parameter;  // For data entry.
  };
  struct Selection {
    int parameter = no_parameter;
  };

  std::vector<Setting> settings_;  // Oldest first, since one may undo another.
  std::array<Selection, midi::channel_count> selections_;
};

}  // namespace reedbar::stage
