#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include "engine/parameters.hpp"

namespace reedbar::files {

/// A named sound. Apply it with ParameterValues::take_sound().
struct Preset {
  std::string name;
  std::string description;
  ParameterValues values;    // What the file omits has its default.
  std::string circuit_file;  // For `circuit = 1`: the netlist's name in the user's circuits folder.
};

/// Without a `name` key the preset is named after `file`. Throws text::InputError with line and cause.
Preset parse_preset(std::string_view bytes, const std::string& file);
Preset read_preset(const std::filesystem::path& path);

/// The preset as TOML.
std::string format_preset(const Preset& preset);

/// In the order of their program numbers.
std::span<const Preset> factory_presets();

/// Whether two names mean one preset: letter case, spaces, hyphens and underscores make no difference.
bool same_preset_name(std::string_view a, std::string_view b);

}  // namespace reedbar::files
