#pragma once

#include <toml++/toml.h>

#include <string>
#include <string_view>

#include "engine/parameters.hpp"
#include "text/input_error.hpp"

// What all of our TOML files share. This header is heavy: keep it out of other headers.
namespace reedbar::formats {

/// Parses a file's bytes in any common encoding, and checks and removes its `format` key, which a hand-written file
/// may omit. Throws text::InputError with the line.
toml::table parse_toml(std::string_view bytes, const std::string& file);

/// Where a key or value stands in its file.
text::Place place_of(const toml::source_region& source);

/// Sets the parameter that `key` names from a number, a boolean or a choice's name. Throws text::InputError.
const Parameter& read_parameter(const toml::key& key, const toml::node& value, ParameterValues& values);

/// `text` as a TOML string, quotes included.
std::string toml_string(std::string_view text);

}  // namespace reedbar::formats
