#include <algorithm>
#include <limits>

#include "dsp/denormal_guard.hpp"
#include "dsp/filters.hpp"
#include "dsp/oversampler.hpp"
#include "dsp/ramp.hpp"
#include "dsp/switch_fade.hpp"
#include "support/catch.hpp"
#include "support/signal.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

constexpr double lowest_rate = 44100;

Audio upsampled(const Audio& in, int factor) {
  dsp::Oversampler oversampler(factor);
  Audio out(in.size() * factor);
  for (std::size_t i = 0; i < in.size(); ++i) oversampler.upsample(&in[i], &out[i * factor], 1);
  return out;
}

Audio downsampled(const Audio& in, int factor) {
  dsp::Oversampler oversampler(factor);
  Audio out(in.size() / factor);
  for (std::size_t i = 0; i < out.size(); ++i) oversampler.downsample(&in[i * factor], &out[i], 1);
  return out;
}

}  // namespace

TEST_CASE("The oversampler is flat to 20 kHz and rejects images and aliases by 90 dB") {
  const int factor = GENERATE(2, 4, 8);
  const double hz = GENERATE(500, 5000, 12000, 17000, 20000);
  CAPTURE(factor, hz);
  const double high_rate = lowest_rate * factor;
  const Audio up = upsampled(sine(hz, 1, 0.1, lowest_rate), factor);
  const Audio round_trip = downsampled(up, factor);
  CHECK_THAT(db(amplitude_at(between(round_trip, lowest_rate, 0.02), hz, lowest_rate)), WithinAbs(0, 0.01));
  for (int multiple = 1; multiple <= factor / 2; ++multiple) {
    for (const double image_hz : {multiple * lowest_rate - hz, multiple * lowest_rate + hz}) {
      if (image_hz > high_rate / 2) continue;
      CHECK(db(amplitude_at(between(up, high_rate, 0.02), image_hz, high_rate)) < -90);
      const Audio folded = downsampled(sine(image_hz, 1, 0.1, high_rate), factor);
      CHECK(db(amplitude_at(between(folded, lowest_rate, 0.02), hz, lowest_rate)) < -90);
    }
  }
}

TEST_CASE("The oversampler reports its true delay") {
  const int factor = GENERATE(1, 2, 4, 8);
  Audio slope(400);
  for (std::size_t i = 0; i < slope.size(); ++i) slope[i] = static_cast<float>(i);
  const double delay_frames = slope.back() - downsampled(upsampled(slope, factor), factor).back();
  CHECK_THAT(dsp::Oversampler(factor).latency_frames(), WithinAbs(delay_frames, 0.01));
}

TEST_CASE("The oversampler's tail ends in zeros with no flush-to-zero") {
  const int factor = GENERATE(2, 4, 8);
  Audio click(2000);
  click[0] = 1;
  const Audio round_trip = downsampled(upsampled(click, factor), factor);
  CHECK(peak(round_trip) > 0.3);
  CHECK(peak(AudioView(round_trip).last(100)) == 0);
}

TEST_CASE("Filters have their textbook gain at the corner") {
  dsp::OnePole one(1000, lowest_rate);
  dsp::TwoPole two(1000, 2, lowest_rate);
  Audio first = sine(1000, 1, 0.2, lowest_rate);
  Audio second = first;
  for (float& sample : first) sample = one.high_pass(sample);
  for (float& sample : second) sample = two.step(sample).low;
  CHECK_THAT(db(amplitude_at(between(first, lowest_rate, 0.1), 1000, lowest_rate)), WithinAbs(-3.01, 0.01));
  CHECK_THAT(db(amplitude_at(between(second, lowest_rate, 0.1), 1000, lowest_rate)), WithinAbs(6.02, 0.01));
}

TEST_CASE("A ramp rises without overshoot and comes to rest on its target") {
  const double sample_rate = GENERATE(44100, 192000);
  dsp::Ramp ramp(sample_rate, 0.025);
  Audio values;
  dsp::ControlClock().run(
      static_cast<std::size_t>(0.1 * sample_rate), [&] { ramp.tick(0.7F); },
      [&](std::size_t, int frames) {
        for (int i = 0; i < frames; ++i) values.push_back(ramp.next());
      });
  CHECK(std::is_sorted(values.begin(), values.end()));
  CHECK_THAT(values[static_cast<std::size_t>(0.025 * sample_rate)] / 0.7, WithinAbs(0.96, 0.01));
  CHECK(values.back() == 0.7F);
  CHECK_FALSE(ramp.moving());
}

TEST_CASE("A switch can turn back in mid-fade without a step") {
  dsp::SwitchFade fade(lowest_rate);
  const Audio wet(dsp::tick_frames, 1);
  Audio mixed(100 * dsp::tick_frames, 0);
  int starts = 0;
  for (int tick = 0; tick < 100; ++tick) {
    starts += fade.tick(tick < 20);
    fade.mix(&mixed[tick * dsp::tick_frames], wet.data(), dsp::tick_frames);
  }
  CHECK(starts == 1);
  CHECK(peak(mixed) > 0.4);
  CHECK(roughness(mixed) < 0.005);
  CHECK(fade.off());
}

TEST_CASE("Denormals are flushed inside the guard, and the host's mode returns") {
  volatile float smallest = std::numeric_limits<float>::min();
  volatile float quarter = 1;
  {
    const dsp::DenormalGuard guard;
    quarter = smallest / 4;
  }
  CHECK(quarter == 0);
  CHECK(smallest / 4 > 0);
}
