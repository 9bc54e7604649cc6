#include "piano/amplifier/amplifier.hpp"

#include <algorithm>
#include <array>

#include "dsp/units.hpp"

namespace reedbar::piano {
namespace {

// The power amp's gain is 1 + 15 kΩ / 220 Ω. The trimmer ahead of the volume pot is set so that at the default volume
// the hardest blow on any key comes within 16 dB of the rails, and it takes ten together to reach them.
constexpr float power_amp_gain = 69;
constexpr float trimmer = 0.91F;

float pot_gain(const AmplifierSettings& settings) {
  const float tremolo_db = settings.tremolo_level_db * settings.tremolo_depth;
  const float gain =
      settings.volume * settings.volume * trimmer * power_amp_gain / static_cast<float>(PowerAmp::rail_volts);
  return tremolo_db == 0 ? gain : gain * static_cast<float>(dsp::gain_from_db(tremolo_db));
}

float speaker_share(const AmplifierSettings& settings) { return settings.aux ? 0 : settings.speaker; }

}  // namespace

Amplifier::Amplifier(double sample_rate)
    : tremolo_(sample_rate),
      preamp_(sample_rate),
      volume_(sample_rate),
      power_amp_(sample_rate),
      aux_(sample_rate),
      guard_(sample_rate),
      speaker_(sample_rate) {}

void Amplifier::reset(const AmplifierSettings& settings) noexcept {
  tremolo_.reset(settings.tremolo_depth);
  preamp_.reset();
  volume_.reset(pot_gain(settings));
  power_amp_.reset(settings.age);
  aux_.reset(settings.aux);
  guard_.reset();
  speaker_.reset(speaker_share(settings));
}

void Amplifier::tick(const AmplifierSettings& settings) noexcept {
  tremolo_.tick(settings.tremolo_rate_hz, settings.tremolo_depth);
  volume_.tick(pot_gain(settings));
  power_amp_.tick(settings.age);
  aux_.tick(settings.aux);
  guard_.tick(aux_.off());
  speaker_.tick(speaker_share(settings));
}

void Amplifier::after_preamp(float* steps, int frames) noexcept {
  const int per_frame = preamp_.steps_per_frame(), count = frames * per_frame;
  // Gives `change` each step with its frame's value of a control.
  const auto follow = [&](auto& control, auto change) {
    for (int first = 0; first < count; first += per_frame) {
      const float value = control.next();
      for (int i = first; i < first + per_frame; ++i) change(i, value);
    }
  };
  if (volume_.moving()) {
    follow(volume_, [&](int i, float gain) { steps[i] *= gain; });
  } else {
    volume_.scale(steps, count);
  }
  power_amp_.process(steps, count);
  const float* aux = power_amp_.delayed_input();
  if (aux_.fading()) {
    follow(aux_, [&](int i, float share) { steps[i] += share * (aux[i] - steps[i]); });
  } else if (!aux_.off()) {
    std::copy_n(aux, count, steps);
  }
}

void Amplifier::process(float* audio, int frames) noexcept {
  std::array<float, dsp::tick_frames> ldr_siemens{};
  tremolo_.process(ldr_siemens.data(), frames);
  preamp_.process(audio, ldr_siemens.data(), frames, [&](float* steps) { after_preamp(steps, frames); });
  guard_.process(audio, frames);
  speaker_.process(audio, frames);
}

}  // namespace reedbar::piano
