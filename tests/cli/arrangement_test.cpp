#include <filesystem>
#include <string>
#include <vector>

#include "cli/studio.hpp"
#include "dsp/units.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

// Half a second of a key, on a channel counted from 1.
std::string part(int channel, int key) { return midi_track({0, 0x8F + channel, key, 40, 96, key, 0}); }

bool key_sounds(AudioView audio, double key) {
  return db(amplitude_at(between(audio, 48000, 0.1, 0.4), dsp::hz_from_key(key), 48000)) > -60;
}

}  // namespace

TEST_CASE_METHOD(Studio, "A key that one track strikes as another releases it rings the same in either order") {
  const int channel = GENERATE(0, 1);
  const std::string early = midi_track({0, 0x90, 69, 80, 48, 69, 0});
  const std::string late = midi_track({48, 0x90 + channel, 69, 80, 0x81, 0, 69, 0});
  folder.write("song.mid", midi_header(1, 2) + early + late);
  const Audio in_order = heard({});
  folder.write("song.mid", midi_header(1, 2) + late + early);
  CHECK(heard({}) == in_order);
  CHECK(db(rms(between(in_order, 48000, 0.7, 0.9))) > -40);
}

TEST_CASE_METHOD(Studio, "Drums beside other channels are left out with a notice, and --channels chooses") {
  folder.write("song.mid", midi_header(1, 2) + part(1, 69) + part(7, 62));
  const Audio without_drums = heard({});
  // The drums' expression must not come to act on all, as that of a channel with no notes would.
  folder.write("song.mid",
               midi_header(1, 4) + part(1, 69) + part(7, 62) + part(10, 77) + midi_track({1, 0xB9, 11, 100}));
  CHECK_THAT(render({}).errors, says("song.mid: channel 10 is left out") && says("--channels"));
  const Audio usual = left_side(output);
  CHECK(usual == without_drums);
  CHECK(heard({"--channels", "1-4, 7"}) == usual);
  const Audio chosen = heard({"--channels", "7,9-10"});
  CHECK((!key_sounds(chosen, 69) && key_sounds(chosen, 62) && key_sounds(chosen, 77)));
  CHECK_THAT(render({"--channels", "2"}).errors, says("no note is on those channels; its notes are on 1,7,10"));
  for (const char* list : {"0", "17", "4-1", "1,,2", "1-2-3", "piano", ""}) {
    const Outcome outcome = render({"--channels", list});
    CHECK(outcome.status != 0);
    CHECK_THAT(outcome.errors, says("--channels"));
  }
}

TEST_CASE_METHOD(Studio, "Channel 10 plays when it is alone, chosen, or an MPE member") {
  folder.write("song.mid", midi_header(0, 1) + part(10, 77));
  CHECK(key_sounds(heard({}), 77));
  folder.write("song.mid", midi_header(1, 2) + part(2, 69) + part(10, 77));
  CHECK(key_sounds(heard({"--set", "midi_channel=10"}), 77));
  CHECK(key_sounds(heard({"--set", "mpe=1"}), 77));
  folder.write("song.mid",
               midi_header(1, 3) + midi_track({0, 0xB0, 101, 0, 0, 100, 6, 0, 6, 15}) + part(2, 69) + part(10, 77));
  CHECK(key_sounds(heard({}), 77));
}

TEST_CASE_METHOD(Studio, "A part that comes in late does not set the loudness of the others until then") {
  folder.write("song.mid", midi_header(1, 2) + part(1, 69) + midi_track({0, 0xB1, 11, 0, 100, 0x91, 62, 40, 9, 62, 0}));
  CHECK(key_sounds(heard({}), 69));
}

TEST_CASE_METHOD(Studio, "render obeys a file's tuning messages") {
  folder.write("song.mid", midi_header(1, 2) + midi_track({0, 0xF0, 11, 0x7F, 0x7F, 8, 2, 0, 1, 69, 66, 64, 0, 0xF7}) +
                               part(1, 69));
  const Audio audio = heard({});
  CHECK((key_sounds(audio, 66.5) && !key_sounds(audio, 69)));
}

TEST_CASE_METHOD(Studio, "A write that fails, even the very last, is an error that leaves only the old file") {
  const std::string name = GENERATE("out.flac", "out.wav");
  output = folder.path(name);
  REQUIRE(render({}).status == 0);
  const auto whole_bytes = std::filesystem::file_size(output);
  folder.write(name, "earlier work");
  for (const auto limit : {whole_bytes - 1, whole_bytes / 2}) {
    const Outcome outcome =
        run({{"prlimit", "--fsize=" + std::to_string(limit), build_path("src/reedbar"), "render", song, output}});
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.errors, says(name + ": cannot write it: File too large"));
    CHECK(contents(output) == "earlier work");
    CHECK(file_count() == 2);
  }
}

TEST_CASE_METHOD(Studio, "A rate that FLAC cannot hold is named as the cause") {
  output = folder.path("out.flac");
  CHECK_THAT(render({"--rate", "96001"}).errors, says("FLAC cannot hold a rate of 96001 Hz"));
  CHECK(file_count() == 1);
  CHECK(render({"--rate", "48001"}).status == 0);
}

TEST_CASE_METHOD(Studio, "render warns once of a short keyboard mapping") {
  const std::string scale = folder.write("semitones.scl", "Semitones\n1\n100.0cents\n");
  folder.write("semitones.kbm", "3\n0\n127\n69\n69\n440\n3\n0\n");
  const Outcome outcome = render({"--scale", scale});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.errors, says("semitones.kbm: warning: the map has 1 of its 3 entries"));
  CHECK(outcome.errors.find('\n') == outcome.errors.size() - 1);
}
