#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace reedbar::stage {

inline constexpr std::size_t max_set_list_entries = 256;

/// An entry of a set list.
struct Song {
  std::string preset;
  std::string title = {};
  std::string note = {};

  bool operator==(const Song&) const = default;
};

/// Without the spaces around it. They throw text::InputError.
std::string require_title(std::string_view title);
std::string require_note(std::string_view note);

/// For each of `after`, the entry of `before` that it most likely was, or −1 if it is new.
std::vector<int> match_songs(const std::vector<Song>& before, const std::vector<Song>& after);

}  // namespace reedbar::stage
