#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "cli/block_timer.hpp"
#include "engine/engine.hpp"
#include "engine/midi.hpp"

namespace reedbar::cli::timing {

/// Keys that are spread evenly over the real piano's 64, and struck together.
struct Chord {
  int keys = 64;
  std::uint8_t velocity = 100;
};

/// Plays an engine against the clock.
class TimedPlayer {
 public:
  /// The chord once a second. With `knobs_move`, every knob jumps six times a second as well.
  BlockCost repeat(const Chord& chord, const ParameterValues& sound, int blocks, bool knobs_move = false) {
    constexpr int blocks_per_move = blocks_per_second / 6;
    return time_blocks(
        blocks, [&] { start(sound); },
        [&](int block) {
          if (block % blocks_per_second == 0) strike(chord);
          if (knobs_move && block % blocks_per_move == blocks_per_move / 2) {
            move_every_knob(sound, block / blocks_per_move % 2 == 0 ? 0.2F : 0);
          }
          play_block();
        });
  }

  /// A note on each of MPE's 15 member channels, once a second. If they `bend`, each has a vibrato of its own, with a
  /// message in every block.
  BlockCost mpe(ParameterValues sound, int blocks, bool bend) {
    sound.set(Param::mpe, 1);
    return time_blocks(
        blocks, [&] { start(sound); },
        [&](int block) {
          for (int channel = 1; channel < midi::channel_count; ++channel) {
            const int key = 33 + 4 * channel;
            if (block % blocks_per_second == 0) {
              send(midi::note_off + channel, key, midi::neutral_release_velocity);
              send(midi::note_on + channel, key, Chord().velocity);
            }
            // A triangle of about a semitone either way.
            const int wheel = midi::centre_14_bits + std::abs((block * (3 + channel) + 45 * channel) % 680 - 340) - 170;
            if (bend) send(midi::pitch_bend + channel, wheel & midi::max_data, wheel >> 7);
          }
          play_block();
        });
  }

  /// From a change of sound under 64 fresh notes until its crossfades are over.
  BlockCost change(const ParameterValues& from, const ParameterValues& to) {
    constexpr int blocks_before = blocks_per_second / 50, blocks_after = blocks_per_second / 15;
    return time_blocks(
        blocks_after,
        [&] {
          start(from);
          strike({});
          for (int block = 0; block < blocks_before; ++block) play_block();
        },
        [&](int block) {
          if (block == 0) engine_.set(to);
          play_block();
        });
  }

 private:
  void play_block() { engine_.process(left_.data(), right_.data(), block_frames); }

  void send(int status, int first, int second) {
    engine_.midi(std::array{static_cast<std::uint8_t>(status), static_cast<std::uint8_t>(first),
                            static_cast<std::uint8_t>(second)});
  }

  void start(const ParameterValues& sound) {
    engine_.reset();
    engine_.set(sound);
    play_block();
  }

  void strike(const Chord& chord) {
    for (int i = 0; i < chord.keys; ++i) {
      const auto key = static_cast<std::uint8_t>(33 + std::lround(i * 63. / (chord.keys - 1)));
      engine_.midi(std::array{midi::note_off, key, midi::neutral_release_velocity});
      engine_.midi(std::array{midi::note_on, key, chord.velocity});
    }
  }

  void move_every_knob(const ParameterValues& from, float travel) {
    for (const Parameter& row : parameters()) {
      if (row.kind != Kind::continuous) continue;
      engine_.set(row.param, row.from_fader(std::abs(row.to_fader(from[row.param]) - travel)));
    }
  }

  Engine engine_{sample_rate};
  std::array<float, block_frames> left_{}, right_{};
};

}  // namespace reedbar::cli::timing
