#include "stage/song.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/preset.hpp"
#include "text/decode.hpp"
#include "text/input_error.hpp"
#include "text/words.hpp"

namespace reedbar::stage {
namespace {

constexpr std::size_t max_title_bytes = 64;
constexpr std::size_t max_note_bytes = 240;  // So that a full list's notes fit in one UDP packet.

std::string require_song_text(std::string_view words, std::string_view noun, std::size_t max_bytes, bool many_lines) {
  const auto is_control = [&](unsigned char c) { return (c < ' ' || c == 0x7f) && !(many_lines && c == '\n'); };
  if (words.size() > max_bytes) throw text::InputError(fmt::format("the {} is longer than {} bytes", noun, max_bytes));
  if (!text::is_utf8(words)) throw text::InputError(fmt::format("the {} is not UTF-8", noun));
  if (std::ranges::any_of(words, is_control)) {
    throw text::InputError(fmt::format("the {} holds a control character", noun));
  }
  return std::string(words);
}

}  // namespace

std::string require_title(std::string_view title) {
  return require_song_text(text::trimmed(title), "title", max_title_bytes, false);
}

std::string require_note(std::string_view note) {
  return require_song_text(text::trimmed(note), "note", max_note_bytes, true);
}

// The longest common subsequence has stayed in place, as in a diff. Of the rest, those of the same preset have moved.
std::vector<int> match_songs(const std::vector<Song>& before, const std::vector<Song>& after) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return formats::same_preset_name(before[i].preset, after[j].preset);
  };
  std::vector common(before.size() + 1, std::vector<int>(after.size() + 1));  // From each pair to the ends.
  for (std::size_t i = before.size(); i-- > 0;) {
    for (std::size_t j = after.size(); j-- > 0;) {
      common[i][j] = same(i, j) ? common[i + 1][j + 1] + 1 : std::max(common[i + 1][j], common[i][j + 1]);
    }
  }
  std::vector<int> origins(after.size(), -1);
  std::vector<bool> taken(before.size());
  const auto pair_up = [&](std::size_t i, std::size_t j) {
    origins[j] = static_cast<int>(i);
    taken[i] = true;
  };
  for (std::size_t i = 0, j = 0; i < before.size() && j < after.size();) {
    if (same(i, j)) {
      pair_up(i++, j++);
    } else {
      ++(common[i + 1][j] >= common[i][j + 1] ? i : j);
    }
  }
  for (std::size_t j = 0; j < after.size(); ++j) {
    for (std::size_t i = 0; i < before.size() && origins[j] < 0; ++i) {
      if (!taken[i] && same(i, j)) pair_up(i, j);
    }
  }
  return origins;
}

}  // namespace reedbar::stage
