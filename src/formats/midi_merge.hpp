#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "formats/held_keys.hpp"
#include "formats/midi_file.hpp"

namespace reedbar::formats {

struct TimeDivision {
  std::uint32_t ticks_per_quarter = 0;  // 0 in SMPTE time, where tempo has no say.
  double seconds_per_tick = 0;          // Until the first tempo.
};

/// Plays tracks together, and each further lot of them after the last.
class TrackMerger {
 public:
  TrackMerger(TimeDivision division, const Listener& listener) : division_(division), listener_(listener) {}

  /// Reads them to their ends.
  void play(std::span<TrackReader> tracks);

  double seconds() const noexcept { return seconds_; }

 private:
  void send(const TrackEvent& event);
  void tell_tempo() const;
  void flush();

  TimeDivision division_;
  const Listener& listener_;
  HeldKeys keys_;
  std::vector<TrackEvent> batch_;  // All of one tick.
  double seconds_ = 0;
  double seconds_per_tick_ = 0;
  std::uint64_t tick_ = 0;
};

}  // namespace reedbar::formats
