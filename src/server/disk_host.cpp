#include "server/disk_host.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include "files/disk.hpp"
#include "server/log.hpp"
#include "text/input_error.hpp"

namespace reedbar::server {

namespace fs = std::filesystem;

std::optional<FileStamp> stamp_of(const fs::path& file) {
  struct stat info {};
  if (::stat(file.c_str(), &info) != 0 || !S_ISREG(info.st_mode)) return std::nullopt;
  return FileStamp{info.st_ino, static_cast<std::uint64_t>(info.st_size),
                   std::int64_t{info.st_ctim.tv_sec} * 1'000'000'000 + info.st_ctim.tv_nsec};
}

fs::path set_aside(const fs::path& file) {
  std::error_code error;
  fs::path aside;
  for (int number = 1; aside.empty() || fs::exists(aside, error); ++number) {
    aside = fmt::format("{}.damaged-{}", file.string(), number);
  }
  fs::rename(file, aside, error);
  if (error) throw text::InputError({file.string()}, "it is damaged, and cannot be set aside: " + error.message());
  return aside;
}

void make_folder(const fs::path& folder) {
  if (folder.empty()) throw text::InputError("there is no state folder to save in; give --state-dir");
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) throw text::InputError({folder.string()}, "cannot make this folder: " + error.message());
}

std::string DiskHost::read(const std::string& path, std::size_t max_bytes) const {
  return files::read_bytes(path, max_bytes);
}

bool DiskHost::exists(const std::string& path) const {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

std::optional<std::string> DiskHost::read_beside(const std::string& file, const std::string& relative_name,
                                                 std::size_t max_bytes) const {
  return files::read_beside(file, relative_name, max_bytes);
}

std::vector<std::string> DiskHost::list(const std::string& folder, std::size_t limit) const {
  std::vector<std::string> names;
  std::error_code error;
  for (fs::directory_iterator file(folder, error), end; !error && file != end && names.size() < limit;
       file.increment(error)) {
    names.push_back(file->path().filename());
  }
  return names;
}

std::optional<FileStamp> DiskHost::stamp(const std::string& path) const { return stamp_of(path); }

void DiskHost::write(const std::string& folder, const std::string& name, std::string_view bytes) {
  make_folder(folder);
  files::write_atomically(fs::path(folder) / name, bytes);
}

void DiskHost::remove(const std::string& path) {
  std::error_code error;
  fs::remove(path, error);
  if (error) throw text::InputError({path}, "cannot delete it: " + error.message());
}

std::string DiskHost::set_aside(const std::string& path) { return server::set_aside(path); }

std::future<void> DiskHost::run_in_background(std::function<void()> work) {
  return std::async(std::launch::async, std::move(work));
}

void DiskHost::log_info(std::string_view line) { server::log_info(line); }
void DiskHost::log_warning(std::string_view line) { server::log_warning(line); }

}  // namespace reedbar::server
