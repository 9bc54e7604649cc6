#include "effects/slot/circuit_cost.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>
#include <limits>

#include "dsp/units.hpp"

namespace reedbar::effects {
namespace {

constexpr int block_frames = 64;
constexpr int runs = 3;  // The fastest counts: the others may have met cold caches or a sleeping clock.
#ifdef __EMSCRIPTEN__
// A browser has only a wall clock, and runs new code several times slower until it has compiled it again.
constexpr int runs_while_too_heavy = 80;
#else
constexpr int runs_while_too_heavy = runs;
#endif
constexpr double run_audio_seconds = 0.02;
constexpr double run_cpu_seconds = 0.01;

// Clipping takes the most Newton steps, so the test signal is as loud and bright as a big chord.
float chord_volts(double seconds) {
  const auto partial = [&](double hz) { return std::sin(dsp::two_pi * hz * seconds); };
  return static_cast<float>(0.4 * partial(220) + 0.3 * partial(554) + 0.2 * partial(1330));
}

double thread_cpu_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

}  // namespace

double measure_core_share(circuit::Simulator& simulator, double sample_rate) {
  double least = std::numeric_limits<double>::infinity();
  int frame = 0;
  for (int run = 0; run < runs || (least > max_core_share && run < runs_while_too_heavy); ++run) {
    double cpu_seconds = 0;
    double audio_seconds = 0;
    while (audio_seconds < run_audio_seconds && cpu_seconds < run_cpu_seconds) {
      std::array<float, block_frames> volts{};
      for (float& sample : volts) sample = chord_volts(frame++ / sample_rate);
      const double start = thread_cpu_seconds();
      simulator.process(volts.data(), block_frames);
      cpu_seconds += thread_cpu_seconds() - start;
      audio_seconds += block_frames / sample_rate;
    }
    least = std::min(least, cpu_seconds / audio_seconds);
  }
  simulator.reset();
  return least;
}

}  // namespace reedbar::effects
