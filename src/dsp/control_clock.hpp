#pragma once

#include <algorithm>
#include <cstddef>

namespace reedbar::dsp {

/// Controls move once in this many frames, at every sample rate.
inline constexpr int tick_frames = 32;

/// Cuts a host's blocks at a fixed tick whose phase carries across calls, so that output does not depend on block size.
///
/// Every unit of the chain keeps one contract. Its constructor may allocate; the rest is for the audio thread:
///   reset(settings)         forgets the past, and takes the settings at once
///   tick(settings)          comes before each tick's first frame; settings may jump, and the unit smooths them
///   process(audio, frames)  gets the tick's frames in one or more pieces, and gives the same bits however they are cut
class ControlClock {
 public:
  /// Calls `tick()` at each tick, and `piece(offset, frames)` for the frames between.
  template <class Tick, class Piece>
  void run(std::size_t frames, Tick&& tick, Piece&& piece) noexcept {
    for (std::size_t offset = 0; offset < frames;) {
      if (phase_ == 0) tick();
      const int length = static_cast<int>(std::min<std::size_t>(frames - offset, tick_frames - phase_));
      piece(offset, length);
      offset += length;
      phase_ = (phase_ + length) % tick_frames;
    }
  }

  void reset() noexcept { phase_ = 0; }

  /// Frames since the last tick; 0 if one is due.
  int phase() const noexcept { return phase_; }

 private:
  int phase_ = 0;
};

}  // namespace reedbar::dsp
