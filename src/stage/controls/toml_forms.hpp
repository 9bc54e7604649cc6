#pragma once

#include <string>

#include "formats/toml_value.hpp"
#include "stage/audio/midi_source.hpp"
#include "stage/controls/mapping.hpp"

// Mappings and devices' roles, as both the saved state and the configuration write them. The readers throw
// text::InputError with line and key. This header is heavy: keep it out of other headers.
namespace reedbar::stage {

/// From a table with one of the kinds for a key, and perhaps `channel` and `mode`.
Mapping read_mapping(const std::string& target, const formats::TomlValue& table);
std::string format_mapping(const Mapping& mapping);

/// From a list of "notes", "controllers" and "programs".
DeviceRoles read_roles(const formats::TomlValue& list);
std::string format_roles(DeviceRoles roles);

}  // namespace reedbar::stage
