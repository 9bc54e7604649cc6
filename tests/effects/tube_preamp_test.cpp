#include "effects/tube_preamp.hpp"

#include <algorithm>
#include <cmath>

#include "effects/play_unit.hpp"
#include "effects/tube/output_transformer.hpp"
#include "effects/tube/triode_stage.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;
using effects::ToneVoicing;
using effects::TubePreamp;
using effects::TubeSettings;
using effects::TubeType;

namespace {

Audio through_preamp(const TubeSettings& settings, const Audio& input) {
  TubePreamp preamp(rate);
  return play(preamp, settings, input);
}

double distortion_db(AudioView audio, double hz, double sample_rate = rate) {
  double power = 0;
  for (int harmonic = 2; harmonic <= 10; ++harmonic) {
    power += std::pow(amplitude_at(audio, harmonic * hz, sample_rate), 2);
  }
  return db(std::sqrt(power) / amplitude_at(audio, hz, sample_rate));
}

double distortion_db(const TubeSettings& settings, double amplitude) {
  return distortion_db(between(through_preamp(settings, sine(1000, amplitude, 0.2, rate)), rate, 0.15), 1000);
}

/// How much a change of settings lifts a quiet tone.
double lift_db(const TubeSettings& from, const TubeSettings& to, double hz) {
  TubePreamp preamp(rate);
  return gain_db(preamp, to, hz, 0.01) - gain_db(preamp, from, hz, 0.01);
}

}  // namespace

TEST_CASE("moderate drive gives a tube's amount of distortion, and Drive raises it steadily") {
  for (const double amplitude : {0.25, 0.5}) {
    CHECK_THAT(distortion_db({.on = true}, amplitude), WithinAbs(-31.5, 13.5));  // From −45 to −18 dB.
  }
  double last_db = -100;
  for (const float drive : {0.F, 0.25F, 0.5F, 0.75F, 1.F}) {
    const double now_db = distortion_db({.on = true, .drive = drive}, 0.25);
    CHECK(now_db > last_db + 2);
    last_db = now_db;
  }
  CHECK(last_db > -12);
}

TEST_CASE("each weaker first tube is cleaner, at the same loudness") {
  TubePreamp preamp(rate);
  double last_db = 0;
  for (const auto type : {TubeType::type_12ax7, TubeType::type_5751, TubeType::type_12at7, TubeType::type_12au7}) {
    const double now_db = distortion_db({.on = true, .drive = 0.75F, .type = type}, 0.25);
    CHECK(now_db < last_db - 1);
    last_db = now_db;
    CHECK_THAT(lift_db({.on = true}, {.on = true, .type = type}, 440), WithinAbs(0, 0.5));
  }
}

TEST_CASE("oversampling takes the 18 kHz alias of a 10 kHz tone down by at least 10 dB") {
  // The yardstick is one lone stage run at the base rate and driven far less hard, which can only flatter it.
  effects::tube::TriodeStage stage({}, rate);
  Audio plain = sine(10000, 4, 0.2, rate);
  for (float& sample : plain) sample = static_cast<float>(stage.step(sample));
  const auto alias = [](const Audio& audio) {
    const AudioView settled = between(audio, rate, 0.1);
    return db(amplitude_at(settled, 18000, rate) / amplitude_at(settled, 10000, rate));
  };
  CHECK(alias(through_preamp({.on = true, .drive = 1}, sine(10000, 0.5, 0.2, rate))) < alias(plain) - 10);
}

TEST_CASE("the tube preamp's aliases stay under -60 dB at full drive") {
  const auto voicing = GENERATE(ToneVoicing::fender, ToneVoicing::vox, ToneVoicing::marshall);
  const double amplitude = GENERATE(0.25, 1.);
  const double hz = GENERATE(1009., 997.);  // Aliases of exactly 1 kHz would hide on its harmonics.
  const Audio out = through_preamp({.on = true, .drive = 1, .voicing = voicing}, sine(hz, amplitude, 0.85, rate));
  CAPTURE(voicing, amplitude, hz);
  CHECK(alias_db(between(out, rate, 0.5), hz, rate) < -60);
}

TEST_CASE("the tone controls lift bass and treble around a dip in the middle") {
  const auto [voicing, dip_hz] = GENERATE(
      table<ToneVoicing, double>({{ToneVoicing::fender, 450}, {ToneVoicing::vox, 800}, {ToneVoicing::marshall, 700}}));
  const auto lift = [voicing = voicing](float TubeSettings::*knob, double hz) {
    TubeSettings down{.on = true, .voicing = voicing}, up = down;
    down.*knob = 0.1F;
    up.*knob = 0.9F;
    return lift_db(down, up, hz);
  };
  CAPTURE(voicing);
  CHECK(lift(&TubeSettings::bass, 80) > 5);
  CHECK(std::abs(lift(&TubeSettings::bass, 4000)) < 1.5);
  CHECK(lift(&TubeSettings::mid, dip_hz) > 3);
  CHECK(lift(&TubeSettings::treble, 4000) > 5);
  CHECK(lift(&TubeSettings::treble, 80) < 0);  // The output moves away from the bass end of the pot.

  TubePreamp preamp(rate);
  const TubeSettings noon{.on = true, .voicing = voicing};
  CHECK(gain_db(preamp, noon, dip_hz, 0.01) < gain_db(preamp, noon, 100, 0.01) - 3);
  CHECK(gain_db(preamp, noon, dip_hz, 0.01) < gain_db(preamp, noon, 4000, 0.01) - 3);
}

TEST_CASE("Presence and Bright lift the treble and leave the bass") {
  CHECK(lift_db({.on = true, .presence = 0}, {.on = true, .presence = 1}, 4000) > 4);
  CHECK(std::abs(lift_db({.on = true, .presence = 0}, {.on = true, .presence = 1}, 150)) < 0.3);
  CHECK(lift_db({.on = true}, {.on = true, .bright = true}, 4000) > 4);
  CHECK(std::abs(lift_db({.on = true}, {.on = true, .bright = true}, 100)) < 0.3);
}

TEST_CASE("sag takes at least 10 % off a 250 ms burst, and the supply recovers") {
  const auto [drive, sag, least_drop, most_drop] = GENERATE(
      table<float, float, double, double>({{0.5F, 1, 0.1, 0.5}, {0.8F, 0.3F, 0.1, 0.3}, {0.5F, 0, -0.03, 0.03}}));
  Audio bursts = followed_by_silence(sine(1000, 0.5, 0.25, rate), 0.75);
  bursts.insert(bursts.end(), bursts.begin(), bursts.begin() + 4800);
  const Audio out = through_preamp({.on = true, .drive = drive, .sag = sag}, bursts);
  const double attack = rms(between(out, rate, 0.002, 0.012));
  const double drop = 1 - rms(between(out, rate, 0.2, 0.25)) / attack;
  CAPTURE(drive, sag);
  CHECK(drop > least_drop);
  CHECK(drop < most_drop);
  CHECK_THAT(rms(between(out, rate, 1.002, 1.012)), WithinRel(attack, 0.02));
}

TEST_CASE("the transformer saturates on low notes first") {
  const auto distortion_at = [](double hz, double volts) {
    effects::tube::OutputTransformer transformer(4 * rate);
    Audio audio = sine(hz, volts, 0.4, 4 * rate);
    for (float& sample : audio) sample = static_cast<float>(transformer.step(sample));
    return distortion_db(between(audio, 4 * rate, 0.1), hz, 4 * rate);
  };
  CHECK(distortion_at(55, 90) > -25);
  CHECK(distortion_at(55, 15) < -60);
  CHECK(distortion_at(440, 90) < -80);
}

TEST_CASE("microphonics ring on after a click, and only when asked for") {
  Audio click(2400);
  click[0] = 0.2F;
  const auto ring = [&](float amount) {
    const Audio out = through_preamp({.on = true, .microphonics = amount}, click);
    return db(amplitude_at(between(out, rate, 0.003, 0.013), 4200, rate));
  };
  CHECK(ring(1) > -80);
  CHECK(ring(0) < ring(1) - 40);
}

TEST_CASE("ghost notes lie 100 Hz under the note, and only when asked for") {
  const auto ghost_db = [](float amount) {
    const Audio out = through_preamp({.on = true, .ghost = amount}, sine(330, 0.1, 0.5, rate));
    return db(amplitude_at(between(out, rate, 0.2), 230, rate) / amplitude_at(between(out, rate, 0.2), 330, rate));
  };
  CHECK_THAT(ghost_db(1), WithinAbs(-20, 5));
  CHECK(ghost_db(0) < -90);
}

TEST_CASE("long silence gives no denormal or NaN, even where the host leaves flush-to-zero off") {
  const TubeSettings settings{.on = true, .drive = 1, .sag = 1, .microphonics = 1, .ghost = 1};
  Audio audio = followed_by_silence(noise(1, 0.1, rate), 7.9);
  TubePreamp preamp(rate);
  preamp.reset(settings);
  for (std::size_t frame = 0; frame < audio.size(); frame += dsp::tick_frames) {
    preamp.tick(settings);
    preamp.process(&audio[frame], dsp::tick_frames);
  }
  CHECK(std::all_of(audio.begin(), audio.end(), [](float sample) { return sample == 0 || std::isnormal(sample); }));
  CHECK(db(peak(between(audio, rate, 6))) < -140);
  CHECK(preamp.faults() == 0);
}

TEST_CASE("the tube preamp keeps the input's polarity, and delays it by a few frames") {
  TubePreamp preamp(rate);
  Audio click(64);
  click[0] = 0.01F;
  const Audio out = play(preamp, TubeSettings{.on = true, .mid = 1, .voicing = ToneVoicing::marshall}, click);
  const auto top = std::max_element(out.begin(), out.end());
  CHECK(*top == peak(out));
  CHECK_THAT(static_cast<double>(top - out.begin()), WithinAbs(5.4, 1.5));
}
