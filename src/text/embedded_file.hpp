#pragma once

#include <span>
#include <string_view>

namespace reedbar::text {

/// A file that scripts/embed compiled into the binary.
struct EmbeddedFile {
  std::string_view name;  // Without its folder.
  std::string_view content;
};

}  // namespace reedbar::text
