#pragma once

#include <string>

namespace reedbar::test {

/// Absolute paths, from the top of the checkout and of the build folder.
std::string source_path(const std::string& relative);
std::string build_path(const std::string& relative);

}  // namespace reedbar::test
