#include "piano/amplifier/amplifier.hpp"

#include <array>

namespace reedbar::piano {
namespace {

// The power amp's gain is 1 + 15 kΩ / 220 Ω. The trimmer ahead of the volume pot is set so that at the default volume
// the hardest blow on any key comes within 16 dB of the rails, and it takes ten together to reach them.
constexpr float power_amp_gain = 69;
constexpr float trimmer = 0.88F;

// The capacitor ahead of the pot keeps the slow wander of the preamp's bias out of it.
constexpr double coupling_hz = 8;

float pot_gain(float volume) {
  return volume * volume * trimmer * power_amp_gain / static_cast<float>(PowerAmp::rail_volts);
}

}  // namespace

Amplifier::Amplifier(double sample_rate)
    : tremolo_(sample_rate),
      preamp_(sample_rate),
      coupling_(coupling_hz, sample_rate),
      volume_(sample_rate),
      power_amp_(sample_rate),
      speaker_(sample_rate) {}

void Amplifier::reset(const AmplifierSettings& settings) noexcept {
  tremolo_.reset(settings.tremolo_depth);
  preamp_.reset();
  coupling_.reset();
  volume_.reset(pot_gain(settings.volume));
  power_amp_.reset(settings.age);
  speaker_.reset(settings.speaker);
}

void Amplifier::tick(const AmplifierSettings& settings) noexcept {
  tremolo_.tick(settings.tremolo_rate_hz, settings.tremolo_depth);
  volume_.tick(pot_gain(settings.volume));
  power_amp_.tick(settings.age);
  speaker_.tick(settings.speaker);
}

void Amplifier::process(float* audio, int frames) noexcept {
  std::array<float, dsp::tick_frames> ldr_siemens{};
  tremolo_.process(ldr_siemens.data(), frames);
  preamp_.process(audio, ldr_siemens.data(), frames);
  for (int i = 0; i < frames; ++i) audio[i] = coupling_.high_pass(audio[i]);
  volume_.scale(audio, frames);
  power_amp_.process(audio, frames);
  speaker_.process(audio, frames);
}

}  // namespace reedbar::piano
