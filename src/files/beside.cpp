#include <algorithm>

#include "files/disk.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::files {
namespace {

// Decks from Windows spell their files' names in any case.
std::filesystem::path entry_named(const std::filesystem::path& folder, std::string_view name) {
  std::error_code error;
  if (std::filesystem::exists(folder / name, error)) return folder / name;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    if (text::equal_ignoring_case(entry->path().filename().string(), name)) return entry->path();
  }
  return folder / name;
}

}  // namespace

std::optional<std::string> read_beside(const std::string& file, const std::string& relative_name,
                                       std::size_t max_bytes) {
  std::error_code missing;
  const auto folder = std::filesystem::canonical(std::filesystem::absolute(file, missing).parent_path(), missing);
  if (missing) return std::nullopt;
  std::filesystem::path path = folder;
  for (const std::string_view part : text::split(relative_name, '/')) path = entry_named(path, part);
  path = std::filesystem::canonical(path, missing);
  if (missing || !std::filesystem::is_regular_file(path, missing)) return std::nullopt;
  if (std::ranges::mismatch(folder, path).in1 != folder.end()) {
    throw text::InputError({file}, text::in_quotes(relative_name) + " is a link that leads out of this file's folder");
  }
  return read_bytes(path, max_bytes);
}

}  // namespace reedbar::files
