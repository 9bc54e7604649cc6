#pragma once

#include <string>
#include <string_view>

#include "text/words.hpp"

// Paths as text. Nothing here looks at a disk.
namespace reedbar::text {

/// The path without its folder.
inline std::string file_name(std::string_view path) { return std::string(path.substr(path.rfind('/') + 1)); }

/// The path without the last dot of its name and what follows. A dot that starts the name does not count.
inline std::string without_extension(std::string_view path) {
  const std::size_t dot = path.rfind('.');
  return std::string(dot != std::string_view::npos && dot > path.rfind('/') + 1 ? path.substr(0, dot) : path);
}

/// Which of the `extensions`, in lower case and with spaces between them, the name ends in; or "".
inline std::string_view extension_among(std::string_view name, std::string_view extensions) {
  for (const std::string_view extension : split(extensions, ' ')) {
    if (lower_case(name).ends_with(extension)) return extension;
  }
  return "";
}

inline std::string file_stem(std::string_view path) { return without_extension(file_name(path)); }

}  // namespace reedbar::text
