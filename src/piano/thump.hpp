#pragma once

#include <array>
#include <optional>
#include <span>

#include "piano/keys.hpp"
#include "piano/motion.hpp"

namespace reedbar::piano {

/// The thump of the action: a knock shakes the bar that holds every reed, and the plate hears it ring, and the treble
/// reeds rattle. All but the constructor is for the audio thread.
class Thump {
 public:
  static constexpr int resonance_count = 24;
  static constexpr int free_count = 5;  // The reeds that have no dampers.

  Thump(double sample_rate, const MotionKernels& kernels) noexcept;

  void reset() noexcept;

  /// Moves each free reed's rattle to the nearest of these pitches, from the next stretch on.
  void tune(std::span<const double> reeds_hz) noexcept;

  void begin_stretch(const MotionKernels& kernels) noexcept {
    if (retuned_) tune_free_reeds(kernels);
  }

  /// Knocks the bar beside that key, at that frame of this stretch. `volts` is about the peak that results.
  void knock(int key, float volts, int frame) noexcept;

  /// This stretch's volts, right from the frame of the last knock on. Call it before each frame that follows a knock.
  const Stretch& volts(const MotionKernels& kernels) noexcept;

  /// Moves on to the next stretch.
  void advance() noexcept;

  bool silent() const noexcept { return live_modes_ == 0; }

 private:
  void tune_free_reeds(const MotionKernels& kernels) noexcept;

  double sample_rate_;
  std::array<double, free_count> free_hz_{};
  std::array<Mode, resonance_count> modes_;
  std::array<std::array<float, resonance_count>, key_count> shapes_{};
  std::array<float, resonance_count> knocks_{};  // A chord's are added up, and land together.
  std::optional<int> knock_frame_;
  Stretch volts_{};
  int live_modes_ = 0;
  bool stale_ = false;
  bool retuned_ = false;
};

}  // namespace reedbar::piano
