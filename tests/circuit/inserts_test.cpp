#include <cmath>

#include "circuit/bench.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

Audio impulse(std::size_t frames) {
  Audio audio(frames);
  audio[0] = 1;
  return audio;
}

}  // namespace

TEST_CASE("a delay gives its dry signal and its echoes one sample late") {
  circuit::Simulator simulator = simulator_for("DELAY d in out 10m mix=0.25 feedback=0.5\nR1 out 0 10k");
  Audio wanted(1400);
  wanted[1] = 0.75F, wanted[481] = 0.25F, wanted[961] = 0.125F;
  CHECK(difference_db(play(simulator, impulse(1400)), wanted) < -120);

  const Audio out = play(simulator, sine(330, 1, 0.6, bench_rate));
  CHECK_THAT(amplitude_at(between(out, bench_rate, 0.3), 330, bench_rate),
             WithinRel(std::abs(simulator.response(std::array{330.0})[0]), 1e-4));
}

TEST_CASE("a delay can sit inside an analogue feedback loop") {
  circuit::Simulator simulator = simulator_for("R1 in sum 10k\nR2 out sum 10k\nDELAY d sum out 10m mix=1");
  const Audio out = play(simulator, impulse(1500));
  CHECK_THAT(out[481], WithinAbs(0.5, 1e-6));
  CHECK_THAT(out[962], WithinAbs(0.25, 1e-6));
  CHECK_THAT(out[1443], WithinAbs(0.125, 1e-6));
}

TEST_CASE("a delay keeps its time when the circuit is oversampled") {
  circuit::Simulator simulator = simulator_for("DELAY d in wet 10m mix=1\nR1 wet out 1k\nD1 out 0 1N4148", 4);
  const Audio out = play(simulator, impulse(1000));
  CHECK(peak(AudioView(out).first(480)) < 1e-6);
  CHECK(peak(AudioView(out).subspan(480, 10)) > 0.2);
}

TEST_CASE("bias passes through a delay and a reverb without a thump") {
  circuit::Simulator simulator = simulator_for(
      "V1 v 0 DC 4.5\nC1 in a 100n\nR1 a v 100k\nDELAY d a b 20m feedback=0.7\nREVERB r b out\nR2 out 0 10k");
  CHECK_THAT(simulator.resting_output_volts(), WithinAbs(4.5, 1e-3));
  CHECK(peak(play(simulator, Audio(9600))) < 1e-5);
}

TEST_CASE("a delay's time knob bends the pitch without a click, and arrives") {
  circuit::Simulator simulator = simulator_for("DELAY d in out 25m..100m mix=1 name=Time\nR1 out 0 10k");
  simulator.set_knob(0, 0);
  simulator.reset();
  const Audio in = sine(200, 1, 1.5, bench_rate);
  play(simulator, in);
  simulator.set_knob(0, 0.5F);
  CHECK(roughness(play(simulator, in)) < 2 * roughness(in));
  play(simulator, Audio(4800));
  CHECK_THAT(play(simulator, impulse(4800))[2401], WithinAbs(1, 1e-6));
}

TEST_CASE("a reverb waits for its predelay, rings, dies away and is cleared by a reset") {
  circuit::Simulator simulator = simulator_for("REVERB r in out decay=0 mix=1 predelay=50m\nR1 out 0 10k");
  const Audio out = play(simulator, impulse(48000));
  CHECK(peak(between(out, bench_rate, 0, 0.05)) == 0);
  const double early_db = db(rms(between(out, bench_rate, 0.1, 0.2)));
  CHECK(early_db > -70);
  CHECK(db(rms(between(out, bench_rate, 0.9))) < early_db - 80);

  play(simulator, noise(1, 0.1, bench_rate));
  simulator.reset();
  CHECK(peak(play(simulator, Audio(9600))) == 0);
}
