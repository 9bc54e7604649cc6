#include <algorithm>
#include <array>
#include <map>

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

struct Levels {
  double rms_db, weighted_db, peak;
};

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
  return {db(rms(stereo)), db(rms(k_weighted(stereo))), peak(stereo)};
}

struct ReleasedPreset {
  const char* name;
  double rms_db, peak_db;
};

// By number, as release 1.0 plays the demo.
constexpr ReleasedPreset released_presets[] = {
    {"Clean DI", -29.62, -11.33},        {"Built-in Speakers", -29.40, -9.12}, {"Studio Tremolo", -29.34, -8.15},
    {"Soul Ballad", -29.12, -9.93},      {"Barking Funk", -29.28, -10.61},     {"Phased Seventies", -29.36, -11.24},
    {"Driven Amp", -29.50, -19.25},      {"Blackface Combo", -29.58, -10.00},  {"British Chime", -29.35, -11.68},
    {"Blues Overdrive", -29.64, -17.14}, {"Fuzz Lead", -29.58, -18.88},        {"Wah Funk", -29.47, -11.18},
    {"Slapback", -29.36, -11.21},        {"Dream Echo", -29.30, -10.97},       {"Late Night", -28.93, -10.64},
    {"Thrift Store", -29.43, -11.50},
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
