#include "stage/backup.hpp"

#include <filesystem>
#include <random>

#include "server/care/inflate.hpp"
#include "server/care/restore.hpp"
#include "server/disk_host.hpp"
#include "server/web/folder_contents.hpp"
#include "stage/saved_state.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"
#include "text/input_error.hpp"

using namespace reedbar;
using namespace reedbar::server;
using formats::ZipEntry;
using test::all_files_in;
using test::Scratch;

namespace {

Backup small_backup() {
  return {format_state({.preset = "Café"}),
          {{"cabinets/empty.wav", ""},
           {"circuits/models/diodes.lib", std::string("\0\xff\r\n", 4)},
           {"presets/Café.toml", "format = 1\nlevel = -6\n"}}};
}

Backup read_backup(std::string_view archive) { return parse_backup(archive, "rig.zip", &inflate_with_zlib); }

std::string labelled_archive(std::vector<ZipEntry> entries) {
  entries.push_back({"reedbar-backup.toml", "format = 1\n"});
  return format_zip(entries);
}

/// Runs Python's own ZIP code in that folder.
void with_zipfile(const Scratch& folder, const std::string& script) {
  const auto outcome =
      test::run({{"python3", "-c", "import os, sys, zipfile as z; os.chdir(sys.argv[1]); " + script, folder.path()},
                 {"PYTHONUTF8=1"}});
  INFO(outcome.errors);
  REQUIRE(outcome.status == 0);
}

}  // namespace

TEST_CASE("Another program opens a backup, and what it packs again is read") {
  const Scratch folder;
  folder.write("rig.zip", format_backup(small_backup()));
  with_zipfile(folder, "z.ZipFile('rig.zip').extractall('My rig')");
  CHECK(gather_backup(DiskHost(""), folder.path("My rig")) == small_backup());

  folder.write("My rig/presets/.DS_Store", "?");
  folder.write("__MACOSX/My rig/._state.toml", "?");
  with_zipfile(folder, "z.main(['-c', 'again.zip', 'My rig', '__MACOSX'])");
  const std::string again = test::contents(folder.path("again.zip"));
  CHECK(read_backup(again) == small_backup());
  CHECK_THROWS_WITH(parse_backup(again, "again.zip", nullptr), says("compressed"));
}

TEST_CASE("A backup of the first format still opens") {
  const Backup backup = read_backup(test::contents(test::source_path("tests/server/fixtures/backup.zip")));
  CHECK(backup.state == test::contents(test::source_path("tests/server/fixtures/state.toml")));
  CHECK(backup.files == std::vector<ZipEntry>{{"setlists/Friday.toml", test::contents(test::source_path(
                                                                           "tests/server/fixtures/set-list.toml"))}});
}

TEST_CASE("No wrong bit and no missing end makes a backup read as something else") {
  Backup backup = small_backup();
  backup.state.reset();
  const std::string archive = format_backup(backup);
  std::mt19937 random(16);
  std::size_t refused = 0;
  for (std::size_t at = 0; at < archive.size(); ++at) {
    CAPTURE(at);
    CHECK_THROWS_AS(read_backup(archive.substr(0, at)), text::InputError);
    std::string damaged = archive;
    damaged[at] = static_cast<char>(damaged[at] ^ (1 << (random() % 8)));
    try {
      const bool same = read_backup(damaged) == backup;  // A date, say, matters to nobody.
      CHECK(same);
    } catch (const text::InputError&) {
      ++refused;
    }
  }
  CHECK(refused > archive.size() / 2);
}

TEST_CASE("A backup that strays from the state folder's layout is refused with the cause") {
  const auto [path, cause] = GENERATE(table<std::string, std::string>({
      {"../outside.toml", "outside the state folder"},
      {"presets/../../outside.toml", "outside the state folder"},
      {"presets\\..\\..\\outside.toml", "outside the state folder"},
      {"/tmp/outside.toml", "outside the state folder"},
      {"C:/outside.toml", "outside the state folder"},
      {"../", "outside the state folder"},
      {"remote.toml", "'remote.toml' has no place"},
      {"replaced/1/state.toml", "has no place"},
      {"presets", "has no place"},
      {"presets//a.toml", "has no place"},
      {"presets/a\nb.toml", "'presets/a\\x0ab.toml' has no place"},
      {"presets/twice.toml", "twice"},
      {"state.toml", "rig.zip: state.toml"},
  }));
  CHECK_THROWS_WITH(read_backup(labelled_archive({{"presets/twice.toml", ""}, {path, "x"}})), says(cause));
}

TEST_CASE("What is no backup, or a later one, or too large, is refused with the cause") {
  CHECK_THROWS_WITH(read_backup("RIFF"), says("rig.zip: it is not a ZIP archive"));
  CHECK_THROWS_WITH(read_backup(format_zip(std::vector<ZipEntry>{{"a.txt", ""}})), says("no backup of Reedbar"));
  CHECK_THROWS_WITH(read_backup(format_zip(std::vector<ZipEntry>{{"reedbar-backup.toml", "format = 2"}, {"new", ""}})),
                    says("needs a newer Reedbar"));
  CHECK_THROWS_WITH(read_backup(labelled_archive({max_backup_files, {"a", ""}})), says("more than 4096 files"));
  const std::string two_kib = format_zip(std::vector<ZipEntry>(2, {"a", std::string(1024, 'a')}));
  CHECK_THROWS_WITH(read_backup(std::string(two_kib).replace(two_kib.size() - 6, 4, 4, '\xff')), says("ZIP64"));
  CHECK(formats::parse_zip(two_kib, "", {2, 2048}, nullptr).size() == 2);
  CHECK_THROWS_WITH(formats::parse_zip(two_kib, "", {2, 2047}, nullptr), says("unpacked, it is larger"));

  const Scratch folder;
  with_zipfile(folder,
               "link = z.ZipInfo('presets/a.toml'); link.external_attr = 0o120777 << 16; "
               "f = z.ZipFile('link.zip', 'w'); f.writestr(link, '../../outside'); f.close()");
  CHECK_THROWS_WITH(read_backup(test::contents(folder.path("link.zip"))), says("is a link"));
  std::filesystem::resize_file(folder.write("cabinets/hall.wav", ""), max_backup_bytes + 1);
  CHECK_THROWS_WITH(gather_backup(DiskHost(""), folder.path()), says("at most 64 MiB"));
}

TEST_CASE("A backup takes the last good state, and nothing that belongs to the machine") {
  const Scratch folder;
  for (const char* name :
       {"remote.toml", "rig.log", "cards.txt", "replaced/1/presets/a.toml", "presets/.reedbar-1.part"}) {
    folder.write(name, "x");
  }
  folder.write("state.toml", "[param");
  CHECK_THROWS_WITH(gather_backup(DiskHost(""), folder.path()), says("state.toml:1"));
  folder.write("state.last-good.toml", format_state({}));
  CHECK(gather_backup(DiskHost(""), folder.path()) == Backup{format_state({}), {}});
}

TEST_CASE("A restore keeps what it replaces, and one that fails half way changes nothing") {
  const Scratch folder;
  const std::string old_state = format_state({.preset = "Old"});
  folder.write("state.toml", old_state);
  folder.write("presets/Old.toml", "old");
  folder.write("scales/just.scl", "just");
  folder.write("remote.toml", "pin");
  const auto before = all_files_in(folder.path());
  Backup impossible = small_backup();
  impossible.files.push_back({"presets/Café.toml/below", ""});
  CHECK_THROWS_AS(restore_backup(folder.path(), impossible), text::InputError);
  CHECK(all_files_in(folder.path()) == before);
  CHECK_FALSE(last_replaced(folder.path()));

  const DiskHost disk("");
  const Backup old{old_state, {{"presets/Old.toml", "old"}, {"scales/just.scl", "just"}}};
  CHECK(gather_backup(disk, restore_backup(folder.path(), small_backup())) == old);
  CHECK(gather_backup(disk, folder.path()) == small_backup());
  CHECK(test::contents(folder.path("state.last-good.toml")) == small_backup().state);
  CHECK(test::contents(folder.path("remote.toml")) == "pin");
  CHECK(restore_backup(folder.path(), old) == folder.path("replaced/2"));
  CHECK(gather_backup(disk, folder.path("replaced/1")) == old);
  CHECK(gather_backup(disk, last_replaced(folder.path()).value()) == small_backup());
}

TEST_CASE("The commands move a rig to another folder, but not under a running server") {
  const Scratch folder;
  const std::string from = folder.path("from"), to = folder.path("to"), archive = folder.path("rig.zip");
  CHECK_THAT(test::run_reedbar({"backup", archive, "--state-dir", from}).errors, says("cannot read this folder"));
  restore_backup(from, small_backup());
  CHECK_THAT(test::run_reedbar({"backup", archive, "--state-dir", from}).errors, says("the saved state and 3 files"));
  {
    const Descriptor server = mark_in_use(to);
    const auto refused = test::run_reedbar({"restore", archive, "--state-dir", to});
    CHECK(refused.status == 1);
    CHECK_THAT(refused.errors, says("a server is playing from it"));
    CHECK(all_files_in(to).empty());
  }
  CHECK(test::run_reedbar({"restore", archive, "--state-dir", to}).status == 0);
  CHECK(gather_backup(DiskHost(""), to) == small_backup());
}
