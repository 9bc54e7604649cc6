#pragma once

#include <array>
#include <cstdint>
#include <string>

namespace reedbar::formats {

/// Makes a Standard MIDI File of type 0, at 120 beats a minute, in which a tick is a millisecond.
class MidiWriter {
 public:
  MidiWriter();

  /// A channel message, that long after the last. The third byte is left out of one that has only two.
  void add(std::uint32_t delay_ms, const std::array<std::uint8_t, 3>& message);

  std::string file() const;

 private:
  std::string track_;
};

}  // namespace reedbar::formats
