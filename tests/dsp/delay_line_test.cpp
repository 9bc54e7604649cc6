#include "dsp/delay_line.hpp"

#include "support/catch.hpp"

using reedbar::dsp::DelayLine;

TEST_CASE("a delay line gives back each sample after any delay up to its maximum") {
  const std::size_t longest = GENERATE(1, 7, 8, 9, 100);
  DelayLine<double> line(longest);
  for (std::size_t pushed = 0; pushed < 3 * longest + 5; ++pushed) {
    for (const std::size_t delay : {std::size_t{1}, (longest + 1) / 2, longest}) {
      REQUIRE(line.read(delay) == (delay <= pushed ? pushed - delay + 1 : 0));
    }
    line.push(static_cast<double>(pushed + 1));
  }
}

TEST_CASE("a delay line gives the same in blocks as sample by sample") {
  const std::size_t delay = GENERATE(5, 6, 13, 31);
  DelayLine<> by_blocks(31), by_samples(31);
  std::array<float, 5> in{}, out{};
  float count = 0;
  for (int block = 0; block < 40; ++block) {
    by_blocks.read(delay, out);
    for (std::size_t i = 0; i < in.size(); ++i) {
      REQUIRE(out[i] == by_samples.read(delay));
      by_samples.push(in[i] = ++count);
    }
    by_blocks.push(in);
  }
}

TEST_CASE("a cleared delay line holds only what was pushed since") {
  DelayLine<> line(10);
  for (int i = 0; i < 25; ++i) line.push(1);
  line.clear();
  line.push(2);
  CHECK(line.read(1) == 2);
  for (std::size_t delay = 2; delay <= 10; ++delay) CHECK(line.read(delay) == 0);
}
