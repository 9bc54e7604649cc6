#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <filesystem>

#include "server/care/inflate.hpp"
#include "stage/backup.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

using namespace reedbar;

namespace {

void try_to_read(std::string_view archive) {
  stage::Backup backup;
  try {
    backup = stage::parse_backup(archive, "rig.zip", &server::inflate_with_zlib);
  } catch (const text::InputError&) {
    return;
  }
  for (const formats::ZipEntry& file : backup.files) {
    const std::filesystem::path path = std::filesystem::path(file.path).lexically_normal();
    if (path != file.path || std::ranges::count(stage::backed_up_folders, path.begin()->string()) == 0) std::abort();
  }
  if (stage::parse_backup(stage::format_backup(backup), "again.zip", nullptr) != backup) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  try_to_read(input);

  // Checksums keep a fuzzer out, so the input is also packed: paths and contents, with a bar between each two.
  const std::vector<std::string_view> parts = text::split(input.substr(0, UINT16_MAX), '|');
  std::vector<formats::ZipEntry> entries;
  for (std::size_t i = 0; i + 1 < parts.size(); i += 2) {
    entries.push_back({std::string(parts[i]), std::string(parts[i + 1])});
  }
  try_to_read(formats::format_zip(entries));
  return 0;
}
