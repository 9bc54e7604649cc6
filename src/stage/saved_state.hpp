#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/assets.hpp"
#include "stage/controls/mapping.hpp"
#include "stage/devices.hpp"
#include "stage/song.hpp"

// The stored forms of the server's own files. The parsers throw text::InputError with line and cause.
namespace reedbar::stage {

/// For a state or a set list: room for the longest titles and notes, however they must be escaped.
inline constexpr std::size_t max_state_bytes = 1 << 20;

/// The parameters' defaults, but with `limiter`, `tails` and `midi_programs` on, as a live rig wants them.
ParameterValues stage_defaults();

/// A backup made at home must not open the fader on stage.
void keep_no_louder(ParameterValues& values, const ParameterValues& present);

/// What returns after a restart.
struct SavedState {
  ParameterValues values = stage_defaults();
  std::vector<Mapping> mappings = {};
  std::vector<Song> set_list = {};
  int position = -1;                 // In the set list, or among all presets without one.
  PerAsset<std::string> files = {};  // By their names in the user's folders.
  std::string preset = {};
  std::string configuration_edition = {};  // See StartingSound::edition.
  std::vector<Device> devices = {};        // Their limits.
  int program_channel = 0;

  bool operator==(const SavedState&) const = default;
};

std::string format_state(const SavedState& state);
SavedState parse_state(std::string_view bytes, const std::string& file);

std::string format_set_list(const std::vector<Song>& songs);
std::vector<Song> parse_set_list(std::string_view bytes, const std::string& file);

}  // namespace reedbar::stage
