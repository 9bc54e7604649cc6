#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>
#include <random>
#include <vector>

#include "effects/overdrive.hpp"
#include "effects/play_unit.hpp"
#include "effects/tube_preamp.hpp"
#include "support/catch.hpp"
#include "support/heap.hpp"

#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_template_test_macros.hpp>
#endif

// What the overdrive, the tube preamp and the reverb all promise.
using namespace reedbar;
using namespace reedbar::effects;
using namespace reedbar::test;

namespace {

/// How to try one unit: `at(knob)` gives its settings with each control where `knob(index)`, 0 to 1, says.
template <class Unit>
struct Trial;

template <>
struct Trial<Overdrive> {
  static constexpr int controls = 3;
  static constexpr OverdriveSettings off{}, on{.on = true};
  static constexpr double tail_seconds = 1;
  static constexpr double highest_peak = 3.5 * Overdrive::output_units_per_volt;  // The op-amp's rail.
  static OverdriveSettings at(const auto& knob) { return {true, knob(0), knob(1), knob(2)}; }
};

template <>
struct Trial<TubePreamp> {
  static constexpr int controls = 12;
  static constexpr TubeSettings off{}, on{.on = true};
  static constexpr double tail_seconds = 1.5;
  static constexpr double highest_peak = 52;  // The whole supply at the least drive, with ghosts and 12 dB of Level.
  static TubeSettings at(const auto& knob) {
    return {.on = true,
            .drive = knob(0),
            .bass = knob(1),
            .mid = knob(2),
            .treble = knob(3),
            .presence = knob(4),
            .bright = knob(5) > 0.5F,
            .voicing = ToneVoicing(std::lround(2 * knob(6))),
            .type = TubeType(std::lround(3 * knob(7))),
            .sag = knob(8),
            .microphonics = knob(9),
            .ghost = knob(10),
            .level_db = 36 * knob(11) - 24};
  }
};

template <>
struct Trial<Reverb> {
  static constexpr int controls = 3;
  static constexpr ReverbSettings off{}, on{.mix = 0.5F};
  static constexpr double tail_seconds = 13;
  static constexpr double highest_peak = 3;
  static ReverbSettings at(const auto& knob) { return {knob(0), 0.3F + 7.7F * knob(1), knob(2)}; }
};

/// Every control jumps to a random place, or the unit is switched off, each `period_frames`.
template <class Unit>
auto restless(std::size_t period_frames) {
  return [period_frames](std::size_t frame) {
    std::minstd_rand random(frame / period_frames * 7919 + 1);
    random.discard(3);
    if (frame / period_frames % 5 == 3) return Trial<Unit>::off;
    return Trial<Unit>::at([&](int) { return std::clamp(static_cast<float>(random() % 7) / 4 - 0.25F, 0.F, 1.F); });
  };
}

/// The roughness of a held note while the settings jump, over the greater of its roughness before and after.
template <class Unit, class Settings>
double click_ratio(Unit& unit, const Settings& from, const Settings& to, float& surge) {
  Audio audio = sine(220, 0.2, 0.6, rate);
  play_in_place(
      unit, [&](std::size_t frame) { return frame < 0.25 * rate ? from : to; }, audio);
  const AudioView before = between(audio, rate, 0.2, 0.25), during = between(audio, rate, 0.249, 0.4),
                  after = between(audio, rate, 0.4);
  surge = peak(during) / std::max(peak(before), peak(after));
  return roughness(during) / std::max({roughness(before), roughness(after), 5e-5});
}

}  // namespace

TEMPLATE_TEST_CASE("a unit that is off leaves every bit alone", "", Overdrive, TubePreamp, Reverb) {
  TestType unit(rate);
  const Audio input = noise(1, 0.3, rate);
  CHECK(play(unit, Trial<TestType>::off, input) == input);

  Audio audio = input;
  play_in_place(
      unit, [](std::size_t frame) { return frame < 1000 ? Trial<TestType>::on : Trial<TestType>::off; }, audio);
  CHECK(difference_db(between(audio, rate, 0, 0.02), between(input, rate, 0, 0.02)) > -20);
  CHECK(std::ranges::equal(between(audio, rate, 0.15), between(input, rate, 0.15)));
}

TEMPLATE_TEST_CASE("a unit gives the same bits for any split, after a reset, and without the heap", "", Overdrive,
                   TubePreamp, Reverb) {
  const Audio input = noise(0.5, 0.6, rate);
  TestType fresh(rate), used(rate);
  Audio whole = input;
  play_in_place(fresh, restless<TestType>(2500), whole, input.size());
  for (const std::size_t block_frames : {1, 17, 100}) {
    Audio split = input;
    CHECK(heap_calls_in([&] { play_in_place(used, restless<TestType>(2500), split, block_frames); }) == 0);
    CHECK(split == whole);
  }
}

TEMPLATE_TEST_CASE("the footswitch and every control can jump without a click or a surge", "[long]", Overdrive,
                   TubePreamp, Reverb) {
  using Unit = Trial<TestType>;
  TestType unit(rate);
  for (int moved = -1; moved < Unit::controls; ++moved) {
    const auto with = [&](float end) { return Unit::at([&](int index) { return index == moved ? end : 0.5F; }); };
    const auto low = moved < 0 ? Unit::off : with(0), high = moved < 0 ? Unit::on : with(1);
    for (const bool rising : {true, false}) {
      float surge = 0;
      const double click = click_ratio(unit, rising ? low : high, rising ? high : low, surge);
      CAPTURE(moved, rising);
      CHECK(click < 4);  // A step of 1 % at the crest of a clean note gives 80.
      CHECK(db(surge) < 3);
    }
  }
}

TEMPLATE_TEST_CASE("wild automation never makes a step of 0.8 between samples", "", Overdrive, TubePreamp, Reverb) {
  TestType unit(rate);
  for (const std::size_t period_frames : {32, 700, 5000}) {
    Audio audio = sine(220, 0.25, 1.5, rate);
    play_in_place(unit, restless<TestType>(period_frames), audio);
    Audio steps(audio.size());
    std::adjacent_difference(audio.begin(), audio.end(), steps.begin());
    CHECK(peak(steps) < 0.8);
  }
}

TEMPLATE_TEST_CASE("at every extreme and rate a unit is bounded, and falls under -90 dBFS", "[long]", Overdrive,
                   TubePreamp, Reverb) {
  using Unit = Trial<TestType>;
  const double sample_rate = GENERATE(44100., 48000., 96000., 192000.);
  TestType unit(sample_rate);
  Audio loud = noise(0.3, 0.15, sample_rate);
  std::ranges::transform(loud, sine(55, 1.2, 0.15, sample_rate), loud.begin(), std::plus<>{});

  // All controls at each end; then, at the lowest rate, corners in which any two meet in all four ways.
  std::vector<unsigned> corners{0, ~0U};
  for (const unsigned pattern : {0xAAAU, 0xCCCU, 0x0F0U, 0xF00U}) {
    if (sample_rate == 44100 && pattern % (1U << Unit::controls) != 0) {
      corners.insert(corners.end(), {pattern, ~pattern});
    }
  }
  for (const unsigned corner : corners) {
    const auto settings = Unit::at([&](int index) { return static_cast<float>(corner >> index & 1); });
    const Audio out = play(unit, settings, followed_by_silence(loud, Unit::tail_seconds + 0.05, sample_rate));
    CAPTURE(sample_rate, corner);
    CHECK(peak(out) < Unit::highest_peak);
    CHECK(db(peak(between(out, sample_rate, 0.15 + Unit::tail_seconds))) < -90);
  }
  if constexpr (requires { unit.faults(); }) CHECK(unit.faults() == 0);
}

TEMPLATE_TEST_CASE("a unit survives NaN and absurd levels at its input", "", Overdrive, TubePreamp) {
  TestType unit(rate);
  const Audio clean = sine(440, 0.1, 1.5, rate);
  const float bad = GENERATE(std::numeric_limits<float>::quiet_NaN(), std::numeric_limits<float>::infinity(), 1e30F);
  Audio input = clean;
  std::fill_n(input.begin() + 1000, 50, bad);
  const Audio out = play(unit, Trial<TestType>::on, input);
  CAPTURE(bad);
  CHECK(peak(out) < 8);
  CHECK(difference_db(between(out, rate, 1.4), between(play(unit, Trial<TestType>::on, clean), rate, 1.4)) < -40);
}
