#pragma once

#include <filesystem>

namespace reedbar::files {

/// $XDG_CONFIG_HOME/reedbar, else under the home folder; empty if the user has none.
std::filesystem::path default_config_folder();

/// $STATE_DIRECTORY, else $XDG_STATE_HOME/reedbar, else under the home folder; empty if the user has none.
/// It holds the user's presets/, circuits/ and scales/.
std::filesystem::path default_state_folder();

}  // namespace reedbar::files
