#include "stage/upload.hpp"

#include "server/disk_host.hpp"
#include "server/web/folder_contents.hpp"
#include "stage/user_folder.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"

using namespace reedbar;
using namespace reedbar::server;

namespace {

struct Uploading {
  std::string upload(const std::string& name, const std::string& bytes) { return store_upload(host, name, bytes); }
  std::string stored(const std::string& path) const { return test::contents(folder.path(path)); }

  test::Scratch folder;
  DiskHost host{folder.path()};
  const std::string pad = ".input in\n.output out\nPOT1 0 out in 10k 0.25\n";
  const std::string deck = "Clipper\n.include Diodes.LIB\nVin in 0 SIN(0 0.1 1k)\nR1 in out 1k\nD1 out 0 mine\n.end\n";
  const std::string fifths = "Fifths\n2\n3/2\n2/1\n";
  const std::string keys = "0\n0\n127\n60\n69\n440\n2\n";
};

}  // namespace

TEST_CASE_METHOD(Uploading, "Each kind of upload lands in its folder, byte for byte") {
  const std::string voicing = test::contents(test::source_path("tests/fuzz/seeds/voicing/plain.toml"));
  const std::string response = test::contents(test::source_path("tests/fuzz/seeds/wav/stereo.wav"));
  CHECK(upload("Pad.PED", pad) == "'Pad' is among your circuits.");
  CHECK_THROWS_WITH(upload("clip.cir", deck), says("Diodes.LIB"));
  upload("Diodes.LIB", ".model mine D(Is=2n)\n");
  upload("clip.cir", deck);
  upload("my piano.toml", voicing);
  upload("Röhre.wav", response);
  CHECK_THROWS_WITH(upload("FIFTHS.kbm", keys), says("upload the .scl file of the same name first"));
  upload("fifths.scl", fifths);
  upload("FIFTHS.kbm", keys);
  CHECK(stored("circuits/Pad.ped") == pad);
  CHECK(stored("circuits/clip.cir") == deck);
  CHECK(stored("voicings/my piano.toml") == voicing);
  CHECK(stored("cabinets/Röhre.wav") == response);
  CHECK(stored("scales/fifths.scl") == fifths);
  CHECK(stored("scales/fifths.kbm") == keys);
}

TEST_CASE_METHOD(Uploading, "An upload that will not do is refused with the cause, and changes nothing") {
  upload("pad.ped", pad);
  upload("fifths.scl", fifths);
  const auto before = test::all_files_in(folder.path());
  CHECK_THROWS_WITH(upload("../pad.ped", pad), says("a name is not a path"));
  CHECK_THROWS_WITH(upload("..\\a.lib", pad), says("a name is not a path"));
  CHECK_THROWS_WITH(upload(".ped", pad), says("it is empty"));
  CHECK_THROWS_WITH(upload("song.mp3", pad), says("song.mp3: the rig takes netlists"));
  CHECK_THROWS_WITH(upload("pad.ped", pad + "C1 out 0 twenty\n"), says("pad.ped:4") && says("twenty"));
  CHECK_THROWS_WITH(upload("pad.ped", pad + std::string(1 << 20, '\n')), says("larger than the limit of"));
  CHECK_THROWS_WITH(upload("hall.wav", "RIFF"), says("hall.wav: "));
  CHECK_THROWS_WITH(upload("piano.toml", "level = 3\n"), says("piano.toml"));
  CHECK_THROWS_WITH(upload("fifths.scl", "Short\n12\n3/2\n"), says("fifths.scl"));
  CHECK_THROWS_WITH(upload("fifths.kbm", "twelve\n"), says("fifths.kbm:1"));
  CHECK_THROWS_WITH(admit_upload("hall.wav", (8 << 20) + 1), says("larger than the limit of 8 MiB"));
  CHECK(test::all_files_in(folder.path()) == before);
}

TEST_CASE_METHOD(Uploading, "An upload keeps the file whose place it takes, and a full folder takes no more") {
  upload("Clip.ped", pad);
  upload("Diodes.LIB", ".model mine D(Is=2n)\n");
  for (std::size_t i = 1; i < UserFolder::max_files; ++i) folder.write("circuits/" + std::to_string(i) + ".ped", "");
  CHECK_THAT(upload("clip.cir", deck), says("in place of the old one"));
  CHECK(stored("circuits/Clip.cir") == deck);
  CHECK_FALSE(host.exists(folder.path("circuits/Clip.ped")));
  CHECK(stored("replaced/circuits/Clip.ped") == pad);
  CHECK_THROWS_WITH(upload("another.ped", pad), says("is full"));
}
