#include "calibration/recording.hpp"

#include <cmath>

#include "calibration/note_model.hpp"
#include "calibration/played_note.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace reedbar;
using namespace reedbar::calibration;
using namespace reedbar::test;

namespace {

std::vector<Note> read_quietly(const std::string& list) {
  return read_notes(list, [](const std::string& /*warning*/) {});
}

}  // namespace

TEST_CASE("The closed form that is fitted gives what the instrument plays") {
  const bool corrected = GENERATE(false, true);
  Player player;
  for (const int key : {28, 36, 51, 63, 75, 90}) {
    for (const double velocity : {20, 75, 127}) {
      const Audio audio = preamp_output(player, key, velocity, 1.5, {.corrections = corrected});
      Note note = measure_note(key, {"", velocity, velocity}, audio, 48000);
      Cells predicted =
          best_match(piano::factory_voicing(), corrected ? Detail::corrections : Detail::trims, note).levels_db;
      // The closed form has the first mode alone, so compare only what stands clear of the clang and the thump.
      for (std::size_t i = 0; i < predicted.size(); ++i) {
        if (predicted[i] < -30) predicted[i] = note.levels_db[i] = floor_db;
      }
      CAPTURE(key, velocity, corrected);
      CHECK(distance_db(predicted, note.levels_db) < 0.2);
    }
  }
}

TEST_CASE("A recording measures the same in stereo, at another rate, after silence, offset and out of tune") {
  const Scratch scratch;
  Player usual, fast({}, 96000);
  write_recording(scratch.path("plain.wav"), preamp_output(usual, 57, 90, 1), 48000);
  Audio stereo(2 * 96000, 0.01F);
  for (const float sample : preamp_output(fast, 57, 90, 1, {.pitch_ratio = 1.02F})) {
    stereo.insert(stereo.end(), {0.01F, 0.01F - 5 * sample});
  }
  scratch.write("take 2/.keep", "");
  write_recording(scratch.path("take 2/odd.wav"), stereo, 96000, 2);
  const auto notes = read_quietly(scratch.write("notes.csv", "file,key,layer\nplain.wav,57,f\ntake 2\\odd.wav,A3,f\n"));
  REQUIRE(notes[0].levels_db.size() == notes[1].levels_db.size());
  CHECK(distance_db(notes[0].levels_db, notes[1].levels_db) < 0.3);
  CHECK_THAT(notes[1].grid.hz, WithinRel(220 * 1.02, 0.005));
}

TEST_CASE("A recording that cannot be used is refused with its line and cause") {
  const Scratch scratch;
  Player player;
  Audio audio = preamp_output(player, 57, 90, 1);
  write_recording(scratch.path("a3.wav"), audio, 48000);
  write_recording(scratch.path("short.wav"), between(audio, 48000, 0, 0.3), 48000);
  write_recording(scratch.path("silent.wav"), Audio(48000), 48000);
  write_recording(scratch.path("hiss.wav"), noise(0.5, 1, 48000), 48000);
  audio[100] = std::nanf("");
  write_recording(scratch.path("broken.wav"), audio, 48000);
  const auto read = [&](const std::string& row) { read_quietly(scratch.write("notes.csv", "file,key,layer\n" + row)); };
  CHECK_THROWS_WITH(read("gone.wav,57,f"), says("notes.csv:2: 'gone.wav'"));
  CHECK_THROWS_WITH(read("notes.csv,57,f"), says("notes.csv:2: 'notes.csv'"));
  CHECK_THROWS_WITH(read("short.wav,57,f"), says("every recording is too short"));
  CHECK_THROWS_WITH(read("silent.wav,57,f"), says("silent"));
  CHECK_THROWS_WITH(read("broken.wav,57,f"), says("not numbers"));
  CHECK_THROWS_WITH(read("hiss.wav,57,f"), says("does not sound like key 57 (A3, 220 Hz)"));
  for (const std::string wrong : {"A2", "A4", "D2", "A#3", "G#3"}) {
    CHECK_THROWS_WITH(read("a3.wav," + wrong + ",f"), says("does not sound like"));
  }
}

TEST_CASE("A short recording is left out with a warning, and each other gives its own band and its true level") {
  const Scratch scratch;
  Player player;
  const Audio audio = preamp_output(player, 57, 90, 1);
  write_recording(scratch.path("a3.wav"), audio, 48000);
  write_recording(scratch.path("short.wav"), between(audio, 48000, 0, 0.3), 48000);
  std::string warnings;
  const auto notes = read_notes(
      scratch.write(
          "notes.csv",
          "file,key,layer,lowpass_hz,gain_db\nshort.wav,57,f\na3.wav,57,f\na3.wav,57,f,1500,6\na3.wav,57,f,20000,0\n"),
      [&](const std::string& warning) { warnings += warning; });
  CHECK_THAT(warnings, says("notes.csv:2: warning: 'short.wav' is left out") && says("lasts 0.30 s"));
  REQUIRE(notes.size() == 3);
  const auto top_hz = [](const Note& note) { return (note.grid.first_harmonics.back() - 1) * note.grid.hz; };
  CHECK_THAT(top_hz(notes[0]), WithinAbs(5000 - 110, 110));
  CHECK_THAT(top_hz(notes[1]), WithinAbs(1350 - 110, 110));
  CHECK_THAT(top_hz(notes[2]), WithinAbs(10000 - 110, 110));
  CHECK_FALSE(notes[0].peak_db);
  CHECK_THAT(notes[1].peak_db.value(), WithinAbs(db(peak(audio)) - 6, 0.05));
}

TEST_CASE("A table of harmonics is read with what it has, and refused with its line and cause") {
  const Scratch scratch;
  const auto read = [&](const std::string& table) { return read_quietly(scratch.write("table.csv", table)); };
  const auto notes = read("Key;Layer;h3_db;h2_db;peak_dbfs\nC4;mid;-70;−3,5;-12\n61;ff;1;2;\n");
  CHECK(notes.at(0).levels_db == Cells{-3.5, floor_db});
  CHECK((notes[0].peak_db == -12 && !notes[0].decay_db_per_s && !notes.at(1).peak_db));
  CHECK_THROWS_WITH(read("key,layer,h2_db,h3_db\n60,f,-3\n"), says("table.csv:2: this row has no h3_db"));
  CHECK_THROWS_WITH(read("key,layer,h2_db\n60,f,loud\n"), says("table.csv:2: h2_db 'loud' is not a number"));
}
