#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "engine/engine.hpp"
#include "engine/midi.hpp"
#include "server/doctor/findings.hpp"
#include "server/doctor/stopwatch.hpp"
#include "stage/commands/message.hpp"

namespace reedbar::server {
namespace {

constexpr int shortest_period_frames = 64;
constexpr int longest_period_frames = 2048;

// A rule of thumb, not a measurement: the engine may take half of what is left of a period after the kernel has been
// a millisecond late to wake it.
constexpr double wake_up_seconds = 0.001;
constexpr double safe_share = 0.5;

// Each chord is a semitone above the last, so that under the pedal every reed comes to ring.
void strike_chord(Engine& engine, int number) {
  for (int finger = 0; finger < 10; ++finger) {
    const auto key = static_cast<std::uint8_t>(33 + 6 * finger + number % 10);
    engine.midi(MidiBytes{midi::note_on, key, midi::max_data});
    engine.midi(MidiBytes{midi::note_off, key, 0});
  }
}

std::vector<double> time_chords(double sample_rate, const ParameterValues& values) {
  constexpr int chords = 12;
  constexpr int blocks_per_chord = 64;
  std::array<float, shortest_period_frames> left{}, right{};
  Engine engine(sample_rate);
  return least_block_seconds(
      chords * blocks_per_chord,
      [&] {
        engine.reset();
        engine.set(values);
        engine.midi(MidiBytes{midi::control_change, midi::sustain, midi::max_data});
      },
      [&](int block) {
        if (block % blocks_per_chord == 0) strike_chord(engine, block / blocks_per_chord);
        engine.process(left.data(), right.data(), left.size());
      });
}

Finding load_of(std::string_view what, const std::vector<double>& block_seconds, double sample_rate) {
  const double mean =
      std::reduce(block_seconds.begin(), block_seconds.end()) / static_cast<double>(block_seconds.size());
  return {"Speed", fmt::format("{} takes {:.1f} % of a core, with ten-note chords under the pedal", what,
                               100 * mean * sample_rate / shortest_period_frames)};
}

}  // namespace

int safe_period_frames(const std::vector<double>& block_seconds, int block_frames, double sample_rate) {
  for (int period = block_frames; period <= longest_period_frames; period *= 2) {
    const std::ptrdiff_t blocks = period / block_frames;
    double worst_seconds = 0;
    for (auto first = block_seconds.begin(); block_seconds.end() - first >= blocks; first += blocks) {
      worst_seconds = std::max(worst_seconds, std::reduce(first, first + blocks));
    }
    if (worst_seconds <= safe_share * (period / sample_rate - wake_up_seconds)) return period;
  }
  return 0;
}

ParameterValues whole_rig() {
  ParameterValues values;
  for (const char* setting : {"speaker=1", "drive_on=1", "circuit=fuzz", "tube_on=1", "reverb_mix=0.3", "width=1"}) {
    values.assign(setting);
  }
  return values;
}

Findings check_speed(double sample_rate, int period_frames) {
  const std::vector<double> rig_seconds = time_chords(sample_rate, whole_rig());
  Findings findings{load_of("the piano", time_chords(sample_rate, {}), sample_rate),
                    load_of("the whole rig", rig_seconds, sample_rate)};

  const int safe = safe_period_frames(rig_seconds, shortest_period_frames, sample_rate);
  if (safe == 0) {
    findings.push_back(
        {"Buffer size", "none is safe with the whole rig on", "use fewer of its units at once, or a lower rate"});
    return findings;
  }
  findings.push_back({"Buffer size",
                      fmt::format("{} frames ({:.1f} ms) is recommended", safe, 1000 * safe / sample_rate),
                      period_frames == 0 || period_frames >= safe
                          ? ""
                          : fmt::format("JACK has {}; set PERIOD={} in /etc/reedbar/jack.conf, or give jackd -p {}",
                                        period_frames, safe, safe)});
  return findings;
}

}  // namespace reedbar::server
