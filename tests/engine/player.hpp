#pragma once

#include <array>
#include <cmath>
#include <initializer_list>

#include "dsp/units.hpp"
#include "engine/engine.hpp"
#include "piano/variation.hpp"
#include "support/signal.hpp"

namespace reedbar::test {

/// Plays an engine as a host would, and keeps what comes out.
class Player {
 public:
  explicit Player(std::initializer_list<const char*> settings = {"trem_depth=0"}, double sample_rate = 48000)
      : engine(sample_rate), rate(sample_rate) {
    for (const char* setting : settings) set(setting);
  }

  Player& set(std::string_view assignment) {
    ParameterValues values = engine.values();
    values.assign(assignment);
    engine.set(values);
    return *this;
  }

  Player& send(int status, int first, int second) {
    engine.midi(std::array{static_cast<std::uint8_t>(status), static_cast<std::uint8_t>(first),
                           static_cast<std::uint8_t>(second)});
    return *this;
  }
  Player& on(int key, int velocity = 100) { return send(0x90, key, velocity); }
  Player& off(int key, int velocity = 64) { return send(0x80, key, velocity); }
  Player& cc(int number, int value) { return send(0xB0, number, value); }

  /// Channels count from 1. `wheel` is −1 to 1.
  Player& note(int channel, int key, int velocity = 40) { return send(0x8F + channel, key, velocity); }
  Player& control(int channel, int number, int value) { return send(0xAF + channel, number, value); }
  Player& bend(int channel, double wheel) {
    const int value = 8192 + static_cast<int>(wheel * 8192);
    return send(0xDF + channel, value & 127, value >> 7);
  }
  Player& registered(int channel, int parameter, int value) {
    return control(channel, 101, 0).control(channel, 100, parameter).control(channel, 6, value);
  }

  Player& wait(double seconds) {
    const std::size_t start = left.size();
    left.resize(start + std::lround(seconds * rate));
    right.resize(left.size());
    engine.process(left.data() + start, right.data() + start, left.size() - start);
    return *this;
  }

  /// The left side's next `seconds`.
  Audio listen(double seconds) {
    const auto start = std::ssize(left);
    wait(seconds);
    return {left.begin() + start, left.end()};
  }

  /// The level in dBFS a while from now: long enough for a damper to do its work, and not for a held note to fade.
  double level_soon() { return db(rms(wait(0.4).listen(0.1))); }

  /// The next while, once every glide is over.
  Audio settled() { return wait(0.1).listen(0.15); }

  Engine engine;
  double rate;
  Audio left, right;
};

/// The level of the partial at that pitch, in dBFS.
inline double partial_db(AudioView audio, double key) { return db(amplitude_at(audio, dsp::hz_from_key(key), rate)); }

/// How far the partial near `pitch` is from it, less the detuning that the key's reed always has.
inline double cents_off(AudioView audio, int key, double pitch) {
  const double hz = dsp::hz_from_key(pitch);
  if (partial_db(audio, pitch) < -80) return INFINITY;
  return 1200 * std::log2(frequency_near(audio, hz, rate) / hz / piano::Variation(key).pitch(0));
}

}  // namespace reedbar::test
