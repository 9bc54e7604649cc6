#include "server/care/restore.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "files/disk.hpp"
#include "server/disk_host.hpp"
#include "stage/upload.hpp"
#include "text/input_error.hpp"
#include "text/numbers.hpp"

namespace reedbar::server {
namespace {

namespace fs = std::filesystem;

Descriptor open_folder(const fs::path& folder) {
  return Descriptor(::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
}

long long restores_so_far(const fs::path& state_folder) {
  long long last = 0;
  std::error_code error;
  for (fs::directory_iterator kept(state_folder / replaced_folder, error), end; !error && kept != end;
       kept.increment(error)) {
    const auto number = text::parse_integer(kept->path().filename().string());
    if (number && *number < INT32_MAX) last = std::max<long long>(last, *number);
  }
  return last;
}

void unpack(const Backup& backup, const fs::path& folder) {
  make_folder(folder);
  for (const auto& [path, bytes] : backup.files) {
    make_folder((folder / path).parent_path());
    files::write_atomically(folder / path, bytes);
  }
  if (!backup.state) return;
  for (const std::string_view name : state_file_names) files::write_atomically(folder / name, *backup.state);
}

/// Renames, which need no room on the card, and can be taken back.
class Moves {
 public:
  void make_if_there(const fs::path& from, const fs::path& to) {
    std::error_code error;
    if (fs::symlink_status(from, error).type() == fs::file_type::not_found) return;
    fs::rename(from, to, error);
    if (error) throw text::InputError({from.string()}, "cannot move it: " + error.message());
    made_.emplace_back(from, to);
  }

  void take_back() {
    std::error_code ignored;  // It then stays where it was moved to, and is not lost.
    for (; !made_.empty(); made_.pop_back()) fs::rename(made_.back().second, made_.back().first, ignored);
  }

 private:
  std::vector<std::pair<fs::path, fs::path>> made_;
};

}  // namespace

void require_readable(const fs::path& state_folder) {
  std::vector folders{state_folder};
  for (const std::string_view kind : backed_up_folders) folders.push_back(state_folder / kind);
  for (const fs::path& folder : folders) {
    std::error_code error;
    const fs::directory_iterator opened(folder, error);
    if (!error || (folder != state_folder && error == std::errc::no_such_file_or_directory)) continue;
    throw text::InputError({folder.string()}, "cannot read this folder: " + error.message());
  }
}

fs::path restore_backup(const fs::path& state_folder, const Backup& backup) {
  make_folder(state_folder);
  const fs::path incoming = state_folder / ".restoring";
  fs::path kept = state_folder / replaced_folder / std::to_string(restores_so_far(state_folder) + 1);
  std::vector<std::string_view> names(backed_up_folders.begin(), backed_up_folders.end());
  names.insert(names.end(), state_file_names.begin(), state_file_names.end());
  std::error_code ignored;
  fs::remove_all(incoming, ignored);  // Left by a cut in the power.
  Moves moves;
  try {
    unpack(backup, incoming);
    make_folder(kept);
    for (const std::string_view name : names) {
      moves.make_if_there(state_folder / name, kept / name);
      moves.make_if_there(incoming / name, state_folder / name);
    }
  } catch (const text::InputError&) {
    moves.take_back();
    fs::remove_all(incoming, ignored);
    for (const fs::path& only_if_empty : {kept, kept.parent_path()}) ::rmdir(only_if_empty.c_str());
    throw;
  }
  fs::remove(incoming, ignored);
  for (const fs::path& folder : {kept, kept.parent_path(), state_folder}) ::fsync(open_folder(folder).get());
  return kept;
}

std::optional<fs::path> last_replaced(const fs::path& state_folder) {
  const long long number = restores_so_far(state_folder);
  if (number == 0) return std::nullopt;
  return state_folder / replaced_folder / std::to_string(number);
}

// A lock on the folder itself leaves no file behind, and goes with a crash. The log's flock() is another kind.
Descriptor mark_in_use(const fs::path& state_folder) {
  std::error_code reported_by_the_first_save;
  fs::create_directories(state_folder, reported_by_the_first_save);
  Descriptor folder = open_folder(state_folder);
  struct flock lock {};
  lock.l_type = F_RDLCK;
  ::fcntl(folder.get(), F_OFD_SETLK, &lock);
  return folder;
}

bool is_in_use(const fs::path& state_folder) {
  struct flock lock {};
  lock.l_type = F_WRLCK;
  return ::fcntl(open_folder(state_folder).get(), F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

}  // namespace reedbar::server
