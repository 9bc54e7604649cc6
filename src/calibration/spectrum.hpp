#pragma once

#include <span>
#include <vector>

namespace reedbar::calibration {

class PowerSpectrum {
 public:
  enum class Window { none, blackman_harris };

  PowerSpectrum(std::span<const float> audio, double sample_rate, Window window);

  double at(double hz) const;
  double between(double from_hz, double to_hz) const;

 private:
  std::size_t bin(double hz) const;

  std::vector<double> power_;
  double bins_per_hz_ = 0;
};

}  // namespace reedbar::calibration
