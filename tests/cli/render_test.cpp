#include <csignal>
#include <filesystem>

#include "cli/studio.hpp"
#include "support/assets.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"
#include "support/signal.hpp"

using namespace reedbar;
using namespace reedbar::test;

TEST_CASE_METHOD(Studio, "render plays a note at its time and pitch, and lets it end") {
  const int rate = GENERATE(22050, 44100, 96000, 384000);
  output = folder.path(GENERATE("out.wav", "out.flac"));
  const Audio audio = heard({"--rate", std::to_string(rate), "--set", "trem_depth=0"});
  CHECK(peak(between(audio, rate, 0, 0.5)) == 0);
  CHECK(db(peak(between(audio, rate, 0.5, 0.51))) > -40);
  CHECK_THAT(frequency_near(between(audio, rate, 0.6, 1), 440, rate), WithinAbs(440, 0.8));
  CHECK(db(peak(AudioView(audio).last(1000))) < -100);
  CHECK(audio.size() < 5U * rate);
}

TEST_CASE_METHOD(Studio, "The user's presets are numbered from 16, even one with a later factory preset's name") {
  folder.write("presets/Pulse.toml", "[parameters]\nbark = 1\n");
  folder.write("presets/Zoo.toml", "[parameters]\nbark = 0\n");
  const std::string list = run_reedbar({"presets", "--state-dir", folder.path()}).output;
  CHECK_THAT(list, says(" 16  Pulse") && says(" 17  Zoo") && says(" 18  Club Combo"));
  CHECK(list.find("  Pulse  ") == list.rfind("  Pulse  "));
}

TEST_CASE_METHOD(Studio, "render syncs to the MIDI file's tempo, and follows its changes") {
  // A4 for four beats at 120 a minute and eight at 240, which is two seconds of each.
  song = folder.write("song.mid", midi_header(0, 1) + midi_track({0, 0x90, 69, 80, 0x83, 0, 0xFF, 0x51, 3, 0x03, 0xD0,
                                                                  0x90, 0x86, 0, 0x80, 69, 0}));
  const Audio still = heard({"--set", "trem_depth=0"});
  const Audio synced = heard({"--set", "trem_depth=1", "--set", "trem_sync=1/4"});
  const auto gain_db = [&](double seconds) {
    const auto level_db = [&](const Audio& audio) { return db(rms(between(audio, 48000, seconds, seconds + 0.02))); };
    return level_db(synced) - level_db(still);
  };
  for (const auto& [from, beat_seconds] : {std::pair(1., 0.5), std::pair(3., 0.25)}) {
    double swing_db = 0;
    for (int eighth = 0; eighth < 8; ++eighth) {
      const double seconds = from + eighth * beat_seconds / 8;
      CAPTURE(seconds);
      CHECK_THAT(gain_db(seconds + beat_seconds), WithinAbs(gain_db(seconds), 0.5));
      swing_db = std::max(swing_db, std::abs(gain_db(seconds) - gain_db(from)));
    }
    CHECK(swing_db > 3);
  }
}

TEST_CASE_METHOD(Studio,
                 "render takes a preset by name, number or file, a circuit and a scale, and --set has the last word") {
  const double plain_db = db(rms(between(heard({"--preset", "clean-di", "--set", "level=0"}), 48000, 0.6, 1)));
  const auto gain_db = [&](const std::vector<std::string>& arguments) {
    return db(rms(between(heard(arguments), 48000, 0.6, 1))) - plain_db;
  };
  CHECK_THAT(gain_db({"--preset", "0", "--set", "level=0"}), WithinAbs(0, 0.001));
  const std::string pad =
      folder.write("circuits/pad.ped", ".input in\n.output out\nV_IN in 0 AC\nPOT1 0 out in 10k 0.1\n");
  const std::string preset = folder.write(
      "presets/quiet.toml", "circuit_file = 'pad'\n[parameters]\ntrem_depth = 0\ncircuit = 1\ncircuit_1 = 0.5\n");
  CHECK_THAT(gain_db({"--set", "trem_depth=0", "--circuit", pad}), WithinAbs(-20, 0.2));
  CHECK_THAT(gain_db({"--preset", "Quiet", "--state-dir", folder.path()}), WithinAbs(-6, 0.2));
  CHECK_THAT(gain_db({"--preset", preset, "--circuit", pad, "--set", "circuit_1=1"}), WithinAbs(0, 0.2));
  CHECK_THAT(gain_db({"--set", "trem_depth=0", "--circuit-b", pad, "--circuit-c", pad}), WithinAbs(-40, 0.2));
  folder.write("parts/pad.lib", ".subckt pad a b\nR1 a b 1k\nR2 b 0 1k\n.ends\n");
  const std::string deck = folder.write("pad.cir", "Pad\n.include parts/pad.lib\nX1 in out pad\n");
  CHECK_THAT(gain_db({"--set", "trem_depth=0", "--circuit", deck, "--circuit-b", deck, "--circuit-c", deck}),
             WithinAbs(-18.06, 0.2));
  std::vector<std::int16_t> notch(56);  // Cancels at 436 Hz.
  notch.front() = notch.back() = 1000;
  CHECK(gain_db({"--set", "trem_depth=0", "--cabinet", folder.write("notch.wav", wav_bytes(notch))}) < -3);
  const std::string scale = folder.write("quarters.scl", "Quarter tones\n1\n50.0\n");
  CHECK_THAT(frequency_near(between(heard({"--scale", scale}), 48000, 0.6, 1), 339.3, 48000), WithinAbs(339.3, 0.7));
}

TEST_CASE_METHOD(Studio, "Bad input gets one line, status 1, and leaves the old output alone") {
  folder.write("out.wav", "earlier work");
  const auto [flag, value, cause] = GENERATE(table<std::string, std::string, std::string>({
      {"--set", "volum=1", "did you mean 'volume'?"},
      {"--set", "circuit=1", "--circuit"},
      {"--preset", "Clean DJ", "did you mean 'Clean DI'?"},
      {"--preset", "none.toml", "none.toml: cannot read it"},
      {"--scale", "none.scl", "none.scl: cannot read it"},
      {"--cabinet", "none.wav", "none.wav: cannot read it"},
      {"--set", "circuit_b=1", "--circuit-b"},
      {"--circuit", "none.ped", "none.ped: cannot read it"},
      {"--set", "model=2", "--voicing"},
      {"--voicing", "none.toml", "none.toml: cannot read it"},
      {"--set", "volume=1", "song.mid: not a Standard MIDI File"},
  }));
  if (cause.starts_with("song.mid")) folder.write("song.mid", "la la la");
  const Outcome outcome = render({flag, value});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.errors, says(cause));
  CHECK(outcome.errors.find('\n') == outcome.errors.size() - 1);
  CHECK(contents(output) == "earlier work");
  CHECK(file_count() == 2);
}

TEST_CASE_METHOD(Studio, "An interrupted render leaves nothing behind") {
  folder.write("song.mid", midi_header(0, 1) + midi_track({0x81, 0x80, 0x80, 0, 0x90, 69, 80}));
  Process process({{build_path("src/reedbar"), "render", song, folder.path("long.flac")}});
  REQUIRE(eventually([&] { return file_count() == 2; }));
  process.signal(SIGTERM);
  CHECK(process.wait(20) == 1);
  CHECK(file_count() == 1);
}

TEST_CASE_METHOD(Studio, "A render that clips says how to mend it") {
  CHECK_THAT(run_reedbar({"demo", output, "--set", "level=12"}).errors,
             says("it clipped; render it again with --set level="));
}

TEST_CASE_METHOD(Studio, "The demo has soft chords, then bark, and does not clip") {
  REQUIRE(run_reedbar({"demo", output}).status == 0);
  const Audio audio = left_side(output);
  CHECK(db(peak(audio)) < -1);
  CHECK(db(peak(between(audio, 48000, 8.2, 16))) > db(peak(between(audio, 48000, 0, 4))) + 6);
}
