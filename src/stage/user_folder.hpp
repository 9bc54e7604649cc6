#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "stage/host.hpp"

namespace reedbar::stage {

class Undo;

/// `name` without the spaces around it. Throws text::InputError unless it is one plain file name.
std::string require_name(std::string_view name);

/// The user's files of one kind, reached by name and never by path. Failures throw text::InputError.
class UserFolder {
 public:
  static constexpr std::size_t max_files = 256;

  struct Entry {
    std::string name;  // Without the extension.
    std::string file;
    FileStamp stamp;

    bool operator==(const Entry&) const = default;
  };

  /// The folder `noun`s in the state folder, which may be empty or missing. `extensions` has spaces between them; of
  /// two files with one name, that with the first is listed.
  UserFolder(Host& host, std::string noun, std::string extensions);

  /// Empty if there is no state folder.
  const std::string& path() const { return folder_; }

  /// Looks at the disk again, and returns whether anything differs.
  bool refresh();

  /// Sorted, as of the last look.
  const std::vector<Entry>& entries() const { return entries_; }
  std::vector<std::string> names() const;

  /// Letter case need not match, and the extension may be given. Null if there is no such file.
  const Entry* find(std::string_view name);
  Entry require(std::string_view name);

  /// A new file gets `extension`, or else the first.
  void write(std::string_view name, std::string_view bytes, std::string_view extension = "");
  void remove(std::string_view name);

  /// The same, and returns the way to put the file back, which throws if its name has been taken since.
  std::function<void()> take_out(std::string_view name);
  void remove(std::string_view name, Undo& undo);

 private:
  std::string without_extension(const std::string& name) const;

  Host& host_;
  std::string folder_, noun_, extensions_;
  std::vector<Entry> entries_;
};

}  // namespace reedbar::stage
