#include <algorithm>
#include <cmath>

#include "lv2/host/instance.hpp"
#include "support/catch.hpp"

using namespace reedbar::test;

namespace {

constexpr float distortion = 5, echo = 6;

/// An effect at its defaults, with a pedal in the circuit's slot.
struct Effect : Instance {
  explicit Effect(const std::string& uri) : Instance(uri), power(power_of(uri)) {
    if (uri == circuit_uri) (*this)["circuit"] = distortion;
  }
  static const char* power_of(const std::string& uri) {
    return uri == overdrive_uri ? "drive_on" : uri == tube_uri ? "tube_on" : "circuit";
  }

  std::string power;
};

Audio joined(std::initializer_list<Audio> parts) {
  Audio all;
  for (const Audio& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

}  // namespace

TEST_CASE("An effect starts switched on, and switched off only delays its input") {
  const std::string uri = GENERATE(overdrive_uri, tube_uri, circuit_uri);
  CAPTURE(uri);
  Effect effect(uri);
  const Audio tone = sine(220, 0.4, 0.3, rate);
  const Audio heard = effect.process(tone);
  const auto level_db = [&](double hz) { return db(amplitude_at(between(heard, rate, 0.1), hz, rate)); };
  CHECK(level_db(220) > -24);
  CHECK(std::max(level_db(440), level_db(660)) - level_db(220) > -50);

  effect[effect.power] = 0;
  effect.process(tone);
  const int delay = static_cast<int>(effect["latency"]);
  for (const Audio& input : {tone, noise(1e-7, 2, rate)}) {
    const Audio output = effect.process(input, {1, 3, 256});
    CHECK(std::equal(output.begin() + delay, output.end(), input.begin()));
  }
}

TEST_CASE("An effect's audio is the same for any split, across a silence long enough to sleep in") {
  const std::string uri = GENERATE(overdrive_uri, tube_uri, circuit_uri);
  CAPTURE(uri);
  const Audio burst = noise(0.2, 0.03, rate);
  const Audio input = joined({burst, Audio(4 * 48000 + 5), burst});
  const Audio whole = Effect(uri).process(input, {8192});
  CHECK((Effect(uri).process(input, {1, 17, 0, 64, 1000}) == whole));
  CHECK(peak(between(whole, rate, 3.9, 4)) == 0);
  CHECK_THAT(db(rms(between(whole, rate, 4.03))), WithinAbs(db(rms(between(whole, rate, 0, 0.03))), 0.5));
}

TEST_CASE("An echo's repeats outlast the silence between them") {
  Instance effect(circuit_uri);
  effect["circuit"] = echo;
  effect["circuit_1"] = effect["circuit_2"] = 1;
  const Audio heard = effect.process(joined({sine(440, 0.3, 0.02, rate), Audio(3 * 48000)}));
  CHECK(db(peak(between(heard, rate, 2))) > -60);
}

TEST_CASE("A knob that was turned in silence is in place for the next note") {
  Instance turned(tube_uri), preset(tube_uri);
  preset["tube_level"] = -20;
  turned.play(4 * 48000);
  turned["tube_level"] = -20;
  turned.play(24000);
  const Audio tone = sine(1000, 0.1, 0.005, rate);
  CHECK_THAT(db(rms(turned.process(tone))), WithinAbs(db(rms(preset.process(tone))), 0.5));
}

TEST_CASE("An effect works in place, with null buffers, and after NaN") {
  const std::string uri = GENERATE(overdrive_uri, tube_uri, circuit_uri);
  CAPTURE(uri);
  Audio tone = sine(220, 0.2, 0.1, rate);
  tone[100] = tone[101] = 0;
  const Audio expected = Effect(uri).process(tone);
  Effect effect(uri);
  SECTION("in place") {
    effect.connect("in", tone.data());
    effect.connect("out", tone.data());
    effect.run(tone.size());
    CHECK((tone == expected));
  }
  SECTION("null, then activated again") {
    effect.connect("out", nullptr);
    effect.process(tone);
    effect.connect("in", nullptr);
    effect.run(101);
    effect.deactivate();
    effect.connect_all();
    effect.activate();
    CHECK((effect.process(tone) == expected));
  }
  SECTION("NaN and infinity count as silence") {
    tone[100] = std::nanf("");
    tone[101] = INFINITY;
    CHECK((effect.process(tone) == expected));
  }
}
