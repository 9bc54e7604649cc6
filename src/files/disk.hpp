#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

// Whole files in and out. Failures throw text::InputError, naming the file and the cause.
namespace reedbar::files {

/// Refuses a file of more than `max_bytes` without reading the rest.
std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes);

/// A regular file in the folder of `file` or below, whose name may be in another letter case; nothing if there is none.
/// A link that leads out of the folder is refused.
std::optional<std::string> read_beside(const std::string& file, const std::string& relative_name,
                                       std::size_t max_bytes);

/// A file that appears under its name whole or not at all, even if the plug is pulled. Until commit() it is a hidden
/// temporary file beside its destination, which the destructor removes. A device or pipe is written directly.
class AtomicFile {
 public:
  explicit AtomicFile(const std::filesystem::path& path);
  ~AtomicFile();
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;

  int descriptor() const noexcept { return descriptor_; }
  void write(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::string name_;
  std::filesystem::path destination_;
  std::filesystem::path temporary_;
  int descriptor_ = -1;
};

void write_atomically(const std::filesystem::path& path, std::string_view bytes);

}  // namespace reedbar::files
