#include "files/disk.hpp"

#include "files/audio_file.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"
#include "support/signal.hpp"

using namespace reedbar;
using namespace reedbar::test;
using Encoding = files::AudioWriter::Encoding;

namespace {
auto file_count(const Scratch& folder) { return std::distance(std::filesystem::directory_iterator(folder.path()), {}); }
}  // namespace

TEST_CASE("A write that is abandoned leaves the old file and nothing else") {
  const Scratch folder;
  const std::string path = folder.write("state", "old");
  files::AtomicFile(path).write("half");
  CHECK(contents(path) == "old");
  CHECK(file_count(folder) == 1);
  files::write_atomically(path, "new");
  CHECK(contents(path) == "new");
  CHECK(file_count(folder) == 1);
}

TEST_CASE("A write through a link replaces its target and leaves the link") {
  const Scratch folder;
  const std::filesystem::path target = folder.path("kept elsewhere.toml"), link = folder.path("link.toml");
  files::write_atomically(target, "old");
  std::filesystem::create_symlink(target, link);
  files::write_atomically(link, "new");
  CHECK(std::filesystem::is_symlink(link));
  CHECK(files::read_bytes(target, 100) == "new");
}

TEST_CASE("Failures to read and write name the file and the cause") {
  const Scratch folder;
  CHECK_THROWS_WITH(files::read_bytes(folder.path("none"), 10), says("none: cannot read it: No such file"));
  CHECK_THROWS_WITH(files::read_bytes(folder.path(), 10), says("Is a directory"));
  CHECK_THROWS_WITH(files::read_bytes("/dev/zero", 1 << 20), says("limit of 1 MiB"));
  CHECK_THROWS_WITH(files::write_atomically(folder.path("no/file"), "x"), says("no/file: cannot write it"));
  CHECK_THROWS_WITH(files::write_atomically("/dev/full", "x"), says("No space left"));
  CHECK_THROWS_WITH(files::AudioReader(folder.write("a.wav", "text")), says("a.wav: cannot read it as audio"));
  CHECK_THROWS_WITH(files::AudioWriter(folder.path("a.mp3"), 48000, 2, Encoding::pcm_24), says(".wav or .flac"));
  CHECK(file_count(folder) == 1);
}

TEST_CASE("Audio comes back as it was written, and clips rather than wraps") {
  const auto [name, magic] = GENERATE(table<std::string, std::string>({{"a.wav", "RIFF"}, {"a.FLAC", "fLaC"}}));
  const Scratch folder;
  Audio written = noise(0.9, 0.1, 48000);
  written[0] = 1.5F;
  files::AudioWriter writer(folder.path(name), 44100, 2, Encoding::pcm_24);
  writer.write(written);
  writer.finish();
  CHECK(contents(folder.path(name)).starts_with(magic));
  files::AudioReader reader(folder.path(name));
  Audio read(written.size());
  CHECK(reader.read(read) == written.size() / 2);
  CHECK(reader.sample_rate() == 44100);
  written[0] = 1;
  CHECK(difference_db(read, written) < -130);
}
