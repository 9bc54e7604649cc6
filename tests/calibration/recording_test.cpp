#include "calibration/recording.hpp"

#include <cmath>

#include "calibration/note_model.hpp"
#include "calibration/played_note.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace reedbar;
using namespace reedbar::calibration;
using namespace reedbar::test;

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
  const auto notes = read_notes(scratch.write("notes.csv", "file,key,layer\nplain.wav,57,f\ntake 2\\odd.wav,A3,f\n"));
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
  const auto read = [&](const std::string& row) { read_notes(scratch.write("notes.csv", "file,key,layer\n" + row)); };
  CHECK_THROWS_WITH(read("gone.wav,57,f"), says("notes.csv:2: 'gone.wav'"));
  CHECK_THROWS_WITH(read("notes.csv,57,f"), says("notes.csv:2: 'notes.csv'"));
  CHECK_THROWS_WITH(read("short.wav,57,f"), says("lasts 0.30 s"));
  CHECK_THROWS_WITH(read("silent.wav,57,f"), says("silent"));
  CHECK_THROWS_WITH(read("broken.wav,57,f"), says("not numbers"));
  CHECK_THROWS_WITH(read("hiss.wav,57,f"), says("does not sound like key 57 (A3, 220 Hz)"));
  for (const std::string wrong : {"A2", "A4", "D2", "A#3", "G#3"}) {
    CHECK_THROWS_WITH(read("a3.wav," + wrong + ",f"), says("does not sound like"));
  }
}
