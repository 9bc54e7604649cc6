#include <algorithm>
#include <array>
#include <map>

#include "dsp/filters.hpp"
#include "engine/engine.hpp"
#include "files/audio_file.hpp"
#include "formats/preset.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"
#include "support/signal.hpp"

// The rig and the factory presets on the real piano.
using namespace reedbar;
using namespace reedbar::test;

namespace {

constexpr int played_seconds = 23;  // The demo without its tail, whose length depends on the preset.

using Octaves = std::array<double, 6>;  // From 125 Hz to 4 kHz, in dB.

struct Levels {
  double rms_db, weighted_db, peak;
  Audio opening;  // The left side's first ten seconds.
};

Octaves octaves_db(const Audio& audio) {
  Octaves levels{};
  for (double hz = 125; double& level : levels) {
    dsp::TwoPole first(hz, 1.414, rate), second = first;
    Audio band = audio;
    for (float& sample : band) sample = second.step(first.step(sample).band).band;
    level = db(rms(band));
    hz *= 2;
  }
  return levels;
}

/// ITU-R BS.1770's weighting for loudness, on interleaved stereo at 48 kHz.
Audio k_weighted(Audio stereo) {
  constexpr std::array<std::array<double, 5>, 2> sections{{
      {1.53512485958697, -2.69169618940638, 1.19839281085285, -1.69065929318241, 0.73248077421585},
      {1, -2, 1, -1.99004745483398, 0.99007225036621},
  }};
  for (const auto& [b0, b1, b2, a1, a2] : sections) {
    std::array<std::array<double, 2>, 2> states{};
    for (std::size_t i = 0; i < stereo.size(); ++i) {
      auto& state = states[i % 2];
      const double in = stereo[i], out = b0 * in + state[0];
      state = {b1 * in - a1 * out + state[1], b2 * in - a2 * out};
      stereo[i] = static_cast<float>(out);
    }
  }
  return stereo;
}

Levels demo_levels(const std::string& flag, const std::string& value) {
  const Scratch scratch;
  const Outcome outcome = run_reedbar({"demo", scratch.path("demo.wav"), "--state-dir", scratch.path(), flag, value});
  INFO(outcome.errors);
  REQUIRE(outcome.status == 0);
  files::AudioReader reader(scratch.path("demo.wav"));
  REQUIRE(reader.sample_rate() == rate);
  Audio stereo(static_cast<std::size_t>(2 * played_seconds * rate));
  REQUIRE(2 * reader.read(stereo) == stereo.size());
  Audio opening(static_cast<std::size_t>(10 * rate));
  for (std::size_t i = 0; i < opening.size(); ++i) opening[i] = stereo[2 * i];
  return {db(rms(stereo)), db(rms(k_weighted(stereo))), peak(stereo), opening};
}

struct ReleasedPreset {
  const char* name;
  double rms_db, peak_db;
  Octaves octaves_db;
};

// By number, as release 1.0 plays the demo. Only the peaks are later ones: the corrected preamp and the plate's
// roll-off have another phase.
constexpr ReleasedPreset released_presets[] = {
    {"Clean DI", -29.62, -11.36, {-38.5, -31.3, -31.4, -36.8, -43.5, -56.1}},
    {"Built-in Speakers", -29.40, -9.07, {-38.7, -30.8, -30.5, -36.0, -42.8, -55.2}},
    {"Studio Tremolo", -29.34, -8.01, {-36.5, -29.9, -31.3, -35.6, -40.6, -51.7}},
    {"Soul Ballad", -29.12, -9.88, {-33.5, -29.0, -32.9, -38.6, -45.1, -57.3}},
    {"Barking Funk", -29.28, -10.56, {-38.1, -30.8, -31.5, -35.7, -39.3, -48.7}},
    {"Phased Seventies", -29.36, -11.41, {-38.1, -29.2, -31.4, -38.0, -42.5, -52.8}},
    {"Driven Amp", -29.50, -19.27, {-36.5, -29.5, -31.0, -37.5, -43.5, -52.6}},
    {"Blackface Combo", -29.58, -10.02, {-35.2, -30.7, -32.9, -36.3, -39.1, -49.7}},
    {"British Chime", -29.35, -11.81, {-34.8, -30.1, -32.5, -37.7, -41.9, -52.2}},
    {"Blues Overdrive", -29.64, -17.16, {-38.6, -30.7, -30.8, -35.0, -40.9, -50.6}},
    {"Fuzz Lead", -29.58, -19.01, {-35.2, -27.5, -29.4, -37.0, -43.7, -52.7}},
    {"Wah Funk", -29.47, -11.35, {-44.9, -36.9, -35.1, -31.2, -42.3, -55.0}},
    {"Slapback", -29.36, -11.20, {-38.3, -31.3, -31.2, -35.7, -42.2, -53.9}},
    {"Dream Echo", -29.30, -11.06, {-37.4, -31.3, -32.0, -37.2, -46.0, -59.8}},
    {"Late Night", -28.93, -10.61, {-32.6, -30.4, -31.5, -43.2, -57.3, -71.1}},
    {"Thrift Store", -29.43, -11.48, {-33.9, -29.9, -32.5, -37.0, -41.4, -50.2}},
};

}  // namespace

TEST_CASE("each unit of the rig at its defaults is within 3 dB of its bypass on the demo") {
  const Levels bypass = demo_levels("--set", "level=0");
  for (const char* setting :
       {"drive_on=1", "tube_on=1", "reverb_mix=0.5", "cabinet=1x12", "cabinet=2x12", "cabinet=4x12"}) {
    const Levels levels = demo_levels("--set", setting);
    CAPTURE(setting);
    CHECK_THAT(levels.rms_db, WithinAbs(bypass.rms_db, 3));
    CHECK_THAT(levels.weighted_db, WithinAbs(bypass.weighted_db, 3));
    CHECK(levels.peak != bypass.peak);
  }
}

TEST_CASE(
    "on the demo the factory presets are within 3 dB of each other, none clips, and released ones are unchanged") {
  std::multimap<double, std::string> by_rms, by_loudness;
  for (const formats::Preset& preset : formats::factory_presets()) {
    const Levels levels = demo_levels("--preset", preset.name);
    CAPTURE(preset.name);
    CHECK(db(levels.peak) < -1);
    if (by_rms.size() < std::size(released_presets)) {
      const ReleasedPreset& released = released_presets[by_rms.size()];
      CHECK(preset.name == released.name);
      CHECK_THAT(levels.rms_db, WithinAbs(released.rms_db, 0.1));
      CHECK_THAT(db(levels.peak), WithinAbs(released.peak_db, 0.1));
      const Octaves octaves = octaves_db(levels.opening);
      for (std::size_t i = 0; i < octaves.size(); ++i) CHECK_THAT(octaves[i], WithinAbs(released.octaves_db[i], 1));
    }
    by_rms.emplace(levels.rms_db, preset.name);
    by_loudness.emplace(levels.weighted_db, preset.name);
  }
  REQUIRE(by_rms.size() >= 16);
  for (const auto& ranking : {by_rms, by_loudness}) {
    INFO("from " << ranking.begin()->second << " to " << ranking.rbegin()->second);
    CHECK(ranking.rbegin()->first - ranking.begin()->first < 3);
  }
}

TEST_CASE("no factory preset clips on ten fingers at full force") {
  for (const formats::Preset& preset : formats::factory_presets()) {
    Engine engine(rate);
    engine.set(preset.values);
    for (const std::uint8_t key : {36, 43, 48, 52, 55, 60, 64, 67, 72, 76}) {
      engine.midi(std::array<std::uint8_t, 3>{0x90, key, 127});
    }
    Audio left(static_cast<std::size_t>(rate)), right = left;
    engine.process(left.data(), right.data(), left.size());
    CAPTURE(preset.name);
    CHECK(peak(left) > 0.05);
    CHECK(std::max(peak(left), peak(right)) < 1);
  }
}

TEST_CASE("with the limiter, no factory preset passes -0.3 dBFS on repeated chords under the pedal") {
  Engine engine(rate);
  double loudest_unlimited = 0;
  for (const formats::Preset& preset : formats::factory_presets()) {
    const auto repeated_chords = [&](float limiter) {
      engine.reset();
      engine.set(preset.values);
      engine.set(Param::limiter, limiter);
      engine.midi(std::array<std::uint8_t, 3>{0xB0, 64, 127});
      Audio left(7000), right = left;
      double loudest = 0;
      for (int chord = 0; chord < 12; ++chord) {
        for (const int key : {36, 43, 48, 52, 55, 60, 64, 67, 72, 76}) {
          engine.midi(std::array<std::uint8_t, 3>{0x90, static_cast<std::uint8_t>(key + chord % 3), 127});
        }
        engine.process(left.data(), right.data(), left.size());
        loudest = std::max({loudest, peak(left), peak(right)});
      }
      return loudest;
    };
    CAPTURE(preset.name);
    CHECK(db(repeated_chords(1)) <= -0.3);
    loudest_unlimited = std::max(loudest_unlimited, repeated_chords(0));
  }
  CHECK(loudest_unlimited > 1);  // So the limiter is what held them.
}
