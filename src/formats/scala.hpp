#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/tuning.hpp"

// Scala scales (.scl) and keyboard mappings (.kbm). Malformed ones throw text::InputError with line and cause.
namespace reedbar::formats {

struct NamedText {
  std::string_view bytes;
  std::string file;
};

/// Without a mapping, the scale starts on key 60, which keeps its usual pitch. What was amiss in files that load all
/// the same is added to `warnings`.
Tuning parse_tuning(const NamedText& scale_file, const std::optional<NamedText>& mapping_file,
                    std::vector<std::string>* warnings = nullptr);

}  // namespace reedbar::formats
