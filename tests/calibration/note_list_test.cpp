#include "calibration/note_list.hpp"

#include "piano/keys.hpp"
#include "support/catch.hpp"
#include "text/key_name.hpp"

using namespace reedbar::calibration;

namespace {

std::string listed(const std::string& csv) {
  std::string text;
  for (const ListedNote& note : parse_note_list(csv, "notes.csv")) {
    text += note.file + '/' + std::to_string(note.key) + '/' + note.layer.name + ' ';
  }
  return text;
}

int key_of(const std::string& name) { return parse_note_list("file,key,layer\na," + name + ",f", "").front().key; }

}  // namespace

TEST_CASE("A note list reads the same however a spreadsheet saved it") {
  const std::string csv =
      GENERATE(as<std::string>(), "file,key,layer\na.wav,61,pp\nb.wav,33,ff\n",
               "\xEF\xBB\xBF\"file\",\"key\",\"layer\"\r\n\"a.wav\",\"61\",\"pp\"\r\nb.wav,33.0,ff",
               "sep=;\nMy piano, 1974;;\n\nLayer;Key;File;Remark\nPP;C#4;a.wav;\"two\nlines\"\n;;;\n"
               "ff;33,0;b.wav;\n",
               "file\tkey\tlayer\r a.wav \tDb4\tpp\rb.wav\ta1\tff\r");
  CAPTURE(csv);
  CHECK(listed(csv) == "a.wav/61/pp b.wav/33/ff ");
}

TEST_CASE("A quoted file name keeps its commas and quotes") {
  CHECK(listed("file,key,layer\n\"7\"\", soft.wav\",60,64") == "7\", soft.wav/60/64 ");
}

TEST_CASE("Keys may be named, with C4 for middle C") {
  CHECK(key_of("C4") == 60);
  CHECK(key_of("bb3") == 58);
  CHECK(key_of("B3") == 59);
  CHECK(key_of("F♯2") == 42);
  CHECK(key_of("E♭5") == 75);
  for (int key = reedbar::piano::lowest_key; key <= reedbar::piano::highest_key; ++key) {
    CHECK(key_of(reedbar::text::key_name(key)) == key);
  }
}

TEST_CASE("A bad note list is refused with its line and cause") {
  const std::string header = "file,key,layer\n";
  CHECK_THROWS_WITH(listed(""), says("notes.csv: no row names the columns"));
  CHECK_THROWS_WITH(listed(header), says("notes.csv:1: no notes"));
  CHECK_THROWS_WITH(listed("file,key,key,layer\n"), says("two columns are named 'key'"));
  CHECK_THROWS_WITH(listed(header + "\"a\nb\",60,f\nc,H4,f"), says("notes.csv:4: key 'H4'"));
  CHECK_THROWS_WITH(listed(header + "a,109,f"), says("from 21 to 108"));
  CHECK_THROWS_WITH(listed(header + "a,60.5,f"), says("key '60.5'"));
  CHECK_THROWS_WITH(listed(header + "a,60,loud"), says("notes.csv:2: layer 'loud'"));
  CHECK_THROWS_WITH(listed(header + "a,60"), says("this row has no layer"));
  CHECK_THROWS_WITH(listed(header + "\"a,60,f\n"), says("notes.csv:2: a quote opens"));
  std::string crowded = header;
  for (std::size_t i = 0; i <= max_notes; ++i) crowded += "a,60,f\n";
  CHECK_THROWS_WITH(listed(crowded), says("at most 512 notes"));
}
