#pragma once

#include <array>
#include <functional>
#include <type_traits>

#include "dsp/control_clock.hpp"
#include "dsp/denormal_guard.hpp"
#include "effects/reverb.hpp"
#include "support/signal.hpp"

// Drives a unit of the rig as the engine does.
namespace reedbar::test {

/// Plays `audio` in place, `block_frames` at a time. `settings_at(frame)` is asked at each tick. Of the reverb's two
/// sides this keeps the left.
template <class Unit, class SettingsAt>
void play_in_place(Unit& unit, const SettingsAt& settings_at, Audio& audio, std::size_t block_frames = 64) {
  const dsp::DenormalGuard guard;
  dsp::ControlClock clock;
  std::array<float, dsp::tick_frames> right{};
  std::size_t frame = 0;
  const auto piece = [&](std::size_t, int frames) {
    if constexpr (std::is_same_v<Unit, effects::Reverb>) {
      unit.process(&audio[frame], right.data(), frames);
    } else {
      unit.process(&audio[frame], frames);
    }
    frame += frames;
  };
  unit.reset(settings_at(0));
  while (frame < audio.size()) {
    clock.run(
        std::min(block_frames, audio.size() - frame), [&] { unit.tick(settings_at(frame)); }, piece);
  }
}

/// Resets the unit and plays `audio` through it.
template <class Unit, class Settings>
Audio play(Unit& unit, const Settings& settings, Audio audio) {
  play_in_place(
      unit, [&](std::size_t) { return settings; }, audio);
  return audio;
}

/// The settled amplitude that comes out for a sine going in, as a gain in dB.
template <class Unit, class Settings>
double gain_db(Unit& unit, const Settings& settings, double hz, double amplitude, double sample_rate = rate) {
  const Audio out = play(unit, settings, sine(hz, amplitude, 0.05 + 12 / hz, sample_rate));
  return db(amplitude_at(between(out, sample_rate, 0.05), hz, sample_rate) / amplitude);
}

inline Audio followed_by_silence(Audio audio, double seconds, double sample_rate = rate) {
  audio.resize(audio.size() + static_cast<std::size_t>(seconds * sample_rate));
  return audio;
}

}  // namespace reedbar::test
