#pragma once

#include <array>
#include <cmath>
#include <initializer_list>

#include "engine/engine.hpp"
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

  Engine engine;
  double rate;
  Audio left, right;
};

}  // namespace reedbar::test
