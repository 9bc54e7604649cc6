#include "files/disk.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <random>
#include <system_error>

#include "text/input_error.hpp"

namespace reedbar::files {
namespace {

std::string last_error() { return std::generic_category().message(errno); }

std::string size_in_words(std::size_t bytes) {
  return bytes >= (1U << 20) ? fmt::format("{} MiB", bytes >> 20) : fmt::format("{} KiB", bytes >> 10);
}

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

// The rename is only on the card once its folder is.
void sync_folder(const std::filesystem::path& folder) {
  const int descriptor = ::open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  ::fsync(descriptor);
  ::close(descriptor);
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes) {
  const std::unique_ptr<std::FILE, CloseFile> file(std::fopen(path.c_str(), "rbe"));
  if (!file) throw text::InputError({path.string()}, "cannot read it: " + last_error());
  std::string bytes;
  // Growing by doubling would take three times the file's size.
  if (struct stat status{}; ::fstat(::fileno(file.get()), &status) == 0 && status.st_size > 0) {
    bytes.reserve(std::min(static_cast<std::size_t>(status.st_size), max_bytes));
  }
  std::array<char, 16384> chunk{};
  while (const std::size_t count = std::fread(chunk.data(), 1, chunk.size(), file.get())) {
    if (bytes.size() + count > max_bytes) {
      throw text::InputError({path.string()}, "it is larger than the limit of " + size_in_words(max_bytes));
    }
    bytes.append(chunk.data(), count);
  }
  if (std::ferror(file.get()) != 0) throw text::InputError({path.string()}, "cannot read it: " + last_error());
  return bytes;
}

AtomicFile::AtomicFile(const std::filesystem::path& path) : name_(path.string()), destination_(path) {
  struct stat existing {};
  const bool exists = ::stat(path.c_str(), &existing) == 0;
  if (exists && !S_ISREG(existing.st_mode)) {
    descriptor_ = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    // A link stays a link, and what it leads to is replaced.
    std::error_code unresolved;
    if (auto target = std::filesystem::canonical(path, unresolved); !unresolved) destination_ = std::move(target);
    temporary_ = destination_.parent_path() / fmt::format(".reedbar-{:08x}.part", std::random_device{}());
    descriptor_ = ::open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (exists && descriptor_ >= 0) ::fchmod(descriptor_, existing.st_mode & 0777);
  }
  if (descriptor_ < 0) fail();
}

AtomicFile::~AtomicFile() {
  ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void AtomicFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail();
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

void AtomicFile::commit() {
  if (temporary_.empty()) return;
  if (::fsync(descriptor_) != 0 || ::rename(temporary_.c_str(), destination_.c_str()) != 0) fail();
  temporary_.clear();
  sync_folder(destination_.parent_path());
}

void AtomicFile::fail() const { throw text::InputError({name_}, "cannot write it: " + last_error()); }

void write_atomically(const std::filesystem::path& path, std::string_view bytes) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace reedbar::files
