#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace reedbar::server {

/// Changes whenever a file is saved, in place or by renaming another over it.
struct FileStamp {
  std::uint64_t inode, bytes;
  std::int64_t changed_ns;

  bool operator==(const FileStamp&) const = default;
};

/// Nothing unless it is a regular file.
std::optional<FileStamp> stamp_of(const std::filesystem::path& file);

/// Renames a damaged file to a name that is free, and returns that. Throws text::InputError.
std::filesystem::path set_aside(const std::filesystem::path& file);

/// Makes the folder and those above it. Throws text::InputError.
void make_folder(const std::filesystem::path& folder);

/// `name` without the spaces around it. Throws text::InputError unless it is one plain file name.
std::string require_name(std::string_view name);

/// The user's files of one kind, reached by name and never by path. Failures throw text::InputError.
class UserFolder {
 public:
  static constexpr std::size_t max_files = 256;

  struct Entry {
    std::string name;  // Without the extension.
    std::filesystem::path file;
    FileStamp stamp;

    bool operator==(const Entry&) const = default;
  };

  /// The folder `noun`s in the state folder, which may be empty or missing.
  UserFolder(const std::filesystem::path& state_folder, std::string noun, std::string extension);

  /// Looks at the disk again, and returns whether anything differs.
  bool refresh();

  /// Sorted, as of the last look.
  const std::vector<Entry>& entries() const { return entries_; }
  std::vector<std::string> names() const;

  /// Letter case need not match, and the extension may be given. Null if there is no such file.
  const Entry* find(std::string_view name);
  Entry require(std::string_view name);

  void write(std::string_view name, std::string_view bytes);
  void remove(std::string_view name);

 private:
  std::string without_extension(const std::string& name) const;

  std::filesystem::path folder_;
  std::string noun_, extension_;
  std::vector<Entry> entries_;
};

}  // namespace reedbar::server
