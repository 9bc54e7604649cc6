#pragma once

#include <cstdint>

namespace reedbar::effects {

struct OverdriveSettings {
  bool on = false;
  float drive = 0.5F;
  float tone = 0.5F;
  float level = 0.5F;
};

/// The Tube Screamer's clipping and tone stages. Keeps the contract of dsp::ControlClock.
class Overdrive {
 public:
  explicit Overdrive(double sample_rate);

  void reset(const OverdriveSettings& settings) noexcept;
  void tick(const OverdriveSettings& settings) noexcept;
  void process(float* audio, int frames) noexcept;

  /// 0 while off.
  double latency_frames() const noexcept;
  std::uint32_t faults() const noexcept;
};

}  // namespace reedbar::effects
