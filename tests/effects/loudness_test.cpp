#include <algorithm>
#include <array>
#include <map>

#include "engine/engine.hpp"
#include "files/audio_file.hpp"
#include "files/preset.hpp"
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

}  // namespace

TEST_CASE("each unit of the rig at its defaults is within 3 dB of its bypass on the demo") {
  const Levels bypass = demo_levels("--set", "level=0");
  for (const char* setting : {"drive_on=1", "tube_on=1", "reverb_mix=0.5"}) {
    const Levels levels = demo_levels("--set", setting);
    CAPTURE(setting);
    CHECK_THAT(levels.rms_db, WithinAbs(bypass.rms_db, 3));
    CHECK_THAT(levels.weighted_db, WithinAbs(bypass.weighted_db, 3));
    CHECK(levels.peak != bypass.peak);
  }
}

TEST_CASE("the factory presets are within 3 dB of each other on the demo, and none clips") {
  std::multimap<double, std::string> by_rms, by_loudness;
  for (const files::Preset& preset : files::factory_presets()) {
    const Levels levels = demo_levels("--preset", preset.name);
    CAPTURE(preset.name);
    CHECK(db(levels.peak) < -1);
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
  for (const files::Preset& preset : files::factory_presets()) {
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
