#pragma once

#include <filesystem>

#include "window/menu.hpp"
#include "window/panel.hpp"

// What each of the panel's menus lists.
namespace reedbar::lv2::window {

/// A parameter's choices. A slot's are followed by the library's pedals, each with its path.
Menu choice_menu(const Panel& panel, const Control& control);

Menu preset_menu(const Panel& panel, const Control& control);
Menu folder_menu(const Panel& panel, const Control& control, const std::filesystem::path& folder);

}  // namespace reedbar::lv2::window
