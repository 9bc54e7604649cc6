#pragma once

#include <cstdint>

#include "dsp/ramp.hpp"
#include "dsp/switch_fade.hpp"
#include "piano/amplifier/overshoot_guard.hpp"
#include "piano/amplifier/power_amp.hpp"
#include "piano/amplifier/speaker.hpp"
#include "piano/amplifier/tremolo.hpp"
#include "piano/preamp/preamp.hpp"

namespace reedbar::piano {

struct AmplifierSettings {
  float volume = 0.63F;
  float tremolo_rate_hz = 5.63F;
  float tremolo_depth = 0;
  float tremolo_level_db = 0;  // Gain at full depth, beyond the preamp's own.
  float speaker = 0;
  float age = 0;
  bool aux = false;  // Takes the output from the volume pot, ahead of the power amp and the speakers.
};

/// All that follows the pickup in a 200A: preamp with tremolo, volume pot, power amp and speakers.
/// Keeps the contract of dsp::ControlClock.
class Amplifier {
 public:
  explicit Amplifier(double sample_rate);

  void reset(const AmplifierSettings& settings) noexcept;
  void tick(const AmplifierSettings& settings) noexcept;

  /// Takes the pickup's volts. The output is 1 where the power amp clips.
  void process(float* audio, int frames) noexcept;

  /// Stands in for a whole tick of silence: the tremolo runs on and the speakers cool.
  void rest(const AmplifierSettings& settings) noexcept {
    tremolo_.rest(settings.tremolo_rate_hz);
    speaker_.rest();
  }

  const double& tremolo_phase() const noexcept { return tremolo_.phase(); }
  double latency_frames() const noexcept {
    return preamp_.latency_frames() + static_cast<double>(PowerAmp::delay_steps) / preamp_.steps_per_frame();
  }
  std::uint32_t faults() const noexcept { return preamp_.faults(); }

 private:
  void after_preamp(float* steps, int frames) noexcept;

  Tremolo tremolo_;
  Preamp preamp_;
  dsp::Ramp volume_;
  PowerAmp power_amp_;
  dsp::SwitchFade aux_;
  OvershootGuard guard_;
  Speaker speaker_;
};

}  // namespace reedbar::piano
