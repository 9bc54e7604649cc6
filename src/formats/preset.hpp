#pragma once

#include <span>
#include <string>
#include <string_view>

#include "engine/assets.hpp"

namespace reedbar::formats {

/// A named sound. Apply it with ParameterValues::take_sound().
struct Preset {
  std::string name;
  std::string description;
  ParameterValues values;       // What the file omits has its default.
  PerAsset<std::string> files;  // For a slot or the cabinet that is set to File: the name in the user's folder.
};

/// Without a `name` key the preset is named after `file`. Throws text::InputError with line and cause.
Preset parse_preset(std::string_view bytes, const std::string& file);

/// The preset as TOML.
std::string format_preset(const Preset& preset);

/// In the order of their program numbers.
std::span<const Preset> factory_presets();

/// Whether two names mean one preset: letter case, spaces, hyphens and underscores make no difference.
bool same_preset_name(std::string_view a, std::string_view b);

}  // namespace reedbar::formats
