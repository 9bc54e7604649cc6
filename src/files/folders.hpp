#pragma once

#include <filesystem>

namespace reedbar::files {

/// $XDG_CONFIG_HOME/reedbar, else under the home folder; empty if the user has none.
std::filesystem::path default_config_folder();

/// `given`, else $STATE_DIRECTORY, else $XDG_STATE_HOME/reedbar, else under the home folder; empty if there is none.
/// It holds the user's presets/, circuits/, cabinets/, voicings/ and scales/.
std::filesystem::path state_folder(const std::filesystem::path& given);

}  // namespace reedbar::files
