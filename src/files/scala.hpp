#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "engine/tuning.hpp"

// Scala scales (.scl) and keyboard mappings (.kbm). Malformed ones throw text::InputError with line and cause.
namespace reedbar::files {

struct NamedText {
  std::string_view bytes;
  std::string file;
};

/// Without a mapping, the scale starts on key 60, which keeps its usual pitch.
Tuning parse_tuning(const NamedText& scale_file, const std::optional<NamedText>& mapping_file);

/// With no `mapping` given, it takes the .kbm file of the same name beside the scale, if there is one.
Tuning read_tuning(const std::filesystem::path& scale, const std::filesystem::path& mapping = {});

}  // namespace reedbar::files
