#pragma once

#include <span>
#include <vector>

namespace reedbar::piano {

/// The short burst of noise from felt that meets steel, made beforehand for each register.
class FeltNoise {
 public:
  explicit FeltNoise(double sample_rate);

  /// The burst for a reed of that key's pitch, with an RMS of 1 at its start. There is a stretch of silence on either
  /// side of it, to be read from freely. For any thread.
  std::span<const float> burst(int key) const noexcept;

 private:
  int frames_;
  std::vector<float> samples_;
};

}  // namespace reedbar::piano
