#pragma once

#include <algorithm>
#include <functional>
#include <memory>

#include "dsp/control_clock.hpp"
#include "effects/slot/circuit_slot.hpp"
#include "support/signal.hpp"

namespace reedbar::test {

enum BuiltIn { phaser = 2, fuzz, booster, distortion, echo, wah };

/// A slot, driven as the engine drives it.
struct SlotPlayer {
  explicit SlotPlayer(const effects::SlotSettings& start = {}, double sample_rate = rate)
      : slot(sample_rate), settings(start) {
    slot.reset(settings);
  }

  void restart(const effects::SlotSettings& start) {
    settings = start;
    slot.reset(settings);
    clock.reset();
    ticks = 0;
  }

  void play_in_place(std::span<float> audio) {
    const auto tick = [&] {
      if (before_tick) before_tick(ticks);
      ++ticks;
      slot.tick(settings);
    };
    clock.run(audio.size(), tick, [&](std::size_t offset, int frames) {
      using enum effects::Place;
      for (const effects::Place place : {before_overdrive, after_overdrive, after_cabinet}) {
        slot.process(place, &audio[offset], frames);
      }
    });
  }

  Audio play(Audio audio) {
    play_in_place(audio);
    return audio;
  }

  effects::CircuitSlot slot;
  effects::SlotSettings settings;
  dsp::ControlClock clock;
  std::function<void(int)> before_tick;
  int ticks = 0;
};

/// A circuit from `in` to `out`, at 48 kHz.
inline std::shared_ptr<effects::Pedal> prepared(const std::string& parts) {
  return std::make_shared<effects::Pedal>(".input in\n.output out\n" + parts, "mine.ped", 48000);
}

}  // namespace reedbar::test
