#pragma once

#include "dsp/latency_pad.hpp"
#include "dsp/ramp.hpp"
#include "dsp/switch_fade.hpp"
#include "effects/clipper/clipper.hpp"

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
  /// The piano reaches the pedal at a guitar's level: about 0.1 V for a hard note.
  static constexpr float input_volts_per_unit = 0.5F;
  /// With the knobs at half, this makes the pedal as loud as its bypass on piano playing.
  static constexpr float output_units_per_volt = 0.8F;

  explicit Overdrive(double sample_rate, dsp::Latency latency = dsp::Latency::least);

  void reset(const OverdriveSettings& settings) noexcept;
  void tick(const OverdriveSettings& settings) noexcept;
  void process(float* audio, int frames) noexcept;

  bool off() const noexcept { return footswitch_.off(); }

 private:
  void turn_knobs(const OverdriveSettings& settings) noexcept;

  Clipper pedal_;
  dsp::SwitchFade footswitch_;
  dsp::LatencyPad pad_;
  dsp::Ramp tone_;  // Glides ahead of the taper, so that the wiper leaves the sensitive ends of its track slowly.
};

}  // namespace reedbar::effects
