#include "piano/rolloff.hpp"

#include <cmath>

#include "dsp/units.hpp"
#include "support/catch.hpp"
#include "support/signal.hpp"

using namespace reedbar;
using namespace reedbar::test;

TEST_CASE("The roll-off is an RC's up to 10 kHz, at any sample rate") {
  const double sample_rate = GENERATE(44100.0, 96000.0);
  for (const double time_constant_us : {0.5, 5.0, 18.0, 200.0}) {
    for (const double hz : {500.0, 4000.0, 10000.0}) {
      piano::Rolloff rolloff;
      rolloff.tune(time_constant_us, sample_rate);
      Audio audio = sine(hz, 1, 0.04, sample_rate);
      for (float& sample : audio) sample = rolloff.step(sample);
      CAPTURE(sample_rate, time_constant_us, hz);
      CHECK_THAT(db(amplitude_at(between(audio, sample_rate, 0.01), hz, sample_rate)),
                 WithinAbs(-db(std::hypot(1, dsp::two_pi * hz * 1e-6 * time_constant_us)), 0.15));
    }
  }
}

TEST_CASE("With no time constant the roll-off changes no bit") {
  piano::Rolloff rolloff;
  rolloff.tune(0, 48000);
  const Audio in = noise(0.5, 200, 1);
  Audio out = in;
  for (float& sample : out) sample = rolloff.step(sample);
  CHECK((out == in));
}
