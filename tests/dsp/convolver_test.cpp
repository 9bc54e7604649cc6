#include "dsp/convolver.hpp"

#include <algorithm>
#include <random>

#include "dsp/resample.hpp"
#include "support/catch.hpp"
#include "support/heap.hpp"
#include "support/signal.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

Audio convolved(dsp::Convolver& convolver, Audio audio, unsigned longest_block) {
  std::minstd_rand random(longest_block);
  convolver.reset();
  CHECK(heap_calls_in([&] {
          for (std::size_t done = 0; done < audio.size();) {
            const std::size_t frames = std::min<std::size_t>(audio.size() - done, random() % (longest_block + 1));
            convolver.process(&audio[done], static_cast<int>(frames));
            done += frames;
          }
        }) == 0);
  return audio;
}

}  // namespace

TEST_CASE("The convolver gives the plain sum, with no delay, and the same bits for any split and after a reset") {
  const dsp::Isa isa = GENERATE(dsp::Isa::baseline, dsp::best_isa());
  const std::size_t length = GENERATE(1, 128, 129, 2048, 2049, 7001);
  CAPTURE(length);
  Audio response = noise(0.1, 0.2, rate, 2);
  response.resize(length);
  Audio input = noise(1, 0.25, rate), expected(input.size());
  std::fill(input.begin() + 1500, input.end() - 300, 0.F);
  for (std::size_t at = 0; at < input.size(); ++at) {
    for (std::size_t tap = 0; input[at] != 0 && tap < length && at + tap < input.size(); ++tap) {
      expected[at + tap] += input[at] * response[tap];
    }
  }
  dsp::Convolver convolver(response, isa);
  const Audio whole = convolved(convolver, input, 20000);
  CHECK(difference_db(whole, expected) < -110);
  CHECK((convolved(convolver, input, 3) == whole));
  CHECK((convolved(convolver, input, 100) == whole));
}

TEST_CASE("Resampling keeps a tone's level and pitch, and removes what the new rate cannot hold") {
  const auto [from, to] = GENERATE(table<double, double>({{44100, 48000}, {48000, 192000}, {96000, 44100}}));
  for (const double hz : {200., 15000.}) {
    const Audio out = dsp::resample(sine(hz, 0.5, 0.12, from), from, to);
    CHECK_THAT(db(amplitude_at(between(out, to, 0.01, 0.11), hz, to) / 0.5), WithinAbs(0, 0.01));
  }
  CHECK(db(peak(between(dsp::resample(sine(30000, 1, 0.05, 96000), 96000, 44100), 44100, 0.01, 0.04))) < -70);
}
