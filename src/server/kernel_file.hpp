#pragma once

#include <filesystem>
#include <fstream>
#include <string>

namespace reedbar::server {

/// Of a file under /proc or /sys. Empty if it cannot be read, as when its device has just gone.
inline std::string first_line(const std::filesystem::path& file) {
  std::string line;
  std::getline(std::ifstream(file), line);
  return line;
}

}  // namespace reedbar::server
