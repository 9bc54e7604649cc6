#include "stage/backup.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>

#include "cli/commands.hpp"
#include "files/disk.hpp"
#include "files/folders.hpp"
#include "server/care/inflate.hpp"
#include "server/care/restore.hpp"
#include "server/disk_host.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::cli {
namespace {

std::filesystem::path required_state_folder(const BackupOptions& options) {
  std::filesystem::path folder = files::state_folder(options.state_dir);
  if (folder.empty()) throw text::InputError("there is no state folder; give --state-dir");
  return folder;
}

std::string contents_in_words(const stage::Backup& backup) {
  return fmt::format("{}{} file{}", backup.state ? "the saved state and " : "", backup.files.size(),
                     backup.files.size() == 1 ? "" : "s");
}

}  // namespace

int backup(const BackupOptions& options) {
  std::signal(SIGXFSZ, SIG_IGN);
  const std::filesystem::path folder = required_state_folder(options);
  server::require_readable(folder);
  stage::Backup gathered = stage::gather_backup(server::DiskHost(folder), folder);
  const std::string contents = contents_in_words(gathered);
  files::write_atomically(options.file, stage::format_backup(std::move(gathered)));
  fmt::print(stderr, "{} holds {} from {}\n", text::printable(options.file), contents,
             text::printable(folder.string()));
  return 0;
}

int restore(const BackupOptions& options) {
  std::signal(SIGXFSZ, SIG_IGN);
  const std::filesystem::path folder = required_state_folder(options);
  const stage::Backup unpacked = stage::parse_backup(files::read_bytes(options.file, stage::max_backup_bytes),
                                                     options.file, &server::inflate_with_zlib);
  if (server::is_in_use(folder)) {
    throw text::InputError({folder.string()}, "a server is playing from it; stop that, or restore from its web remote");
  }
  // The rig could not save over files that root has made.
  if (struct stat info{}; ::stat(folder.c_str(), &info) == 0 && info.st_uid != ::geteuid()) {
    throw text::InputError({folder.string()}, "it is another user's; restore as that user, with sudo -u");
  }
  const std::filesystem::path kept = server::restore_backup(folder, unpacked);
  fmt::print(stderr, "Restored {}. What was there before is in {}\n", contents_in_words(unpacked),
             text::printable(kept.string()));
  return 0;
}

}  // namespace reedbar::cli
