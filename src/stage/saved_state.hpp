#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/assets.hpp"
#include "stage/mapping.hpp"

// The stored forms of the server's own files. The parsers throw text::InputError with line and cause.
namespace reedbar::stage {

inline constexpr std::size_t max_set_list_entries = 256;

/// The parameters' defaults, but with `limiter` and `tails` on, as a live rig wants them.
ParameterValues stage_defaults();

/// What returns after a restart.
struct SavedState {
  ParameterValues values = stage_defaults();
  std::vector<Mapping> mappings;
  std::vector<std::string> set_list;
  int position = -1;            // In the set list, or among all presets without one.
  PerAsset<std::string> files;  // By their names in the user's folders.
  std::string preset;

  bool operator==(const SavedState&) const = default;
};

std::string format_state(const SavedState& state);
SavedState parse_state(std::string_view bytes, const std::string& file);

std::string format_set_list(const std::vector<std::string>& presets);
std::vector<std::string> parse_set_list(std::string_view bytes, const std::string& file);

}  // namespace reedbar::stage
