#pragma once

#include <array>
#include <optional>

#include "piano/keys.hpp"
#include "piano/motion.hpp"

namespace reedbar::piano {

/// The thump of the action: a knock shakes the bar that holds every reed, and the plate hears it ring, and the treble
/// reeds rattle. All but the constructor is for the audio thread.
class Thump {
 public:
  static constexpr int resonance_count = 24;

  Thump(double sample_rate, const MotionKernels& kernels) noexcept;

  void reset() noexcept;

  /// Knocks the bar beside that key, at that frame of this stretch. `volts` is about the peak that results.
  void knock(int key, float volts, int frame) noexcept;

  /// This stretch's volts, right from the frame of the last knock on. Call it before each frame that follows a knock.
  const Stretch& volts(const MotionKernels& kernels) noexcept;

  /// Moves on to the next stretch.
  void advance() noexcept;

  bool silent() const noexcept { return live_modes_ == 0; }

 private:
  std::array<Mode, resonance_count> modes_;
  std::array<std::array<float, resonance_count>, key_count> shapes_{};
  std::array<float, resonance_count> knocks_{};  // A chord's are added up, and land together.
  std::optional<int> knock_frame_;
  Stretch volts_{};
  int live_modes_ = 0;
  bool stale_ = false;
};

}  // namespace reedbar::piano
