#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "support/scratch.hpp"

namespace reedbar::test {

/// Each path below the folder with its bytes, to show that nothing has changed.
inline std::map<std::string, std::string> all_files_in(const std::string& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    files[entry.path()] = entry.is_directory() ? "a folder" : contents(entry.path());
  }
  return files;
}

}  // namespace reedbar::test
