#pragma once

#include <string_view>

#include "formats/toml_file.hpp"
#include "server/settings.hpp"

// What each key of the configuration means. This header is heavy: keep it out of other headers.
namespace reedbar::server {

/// Throws text::InputError unless that is one of the file's tables. Returns its name in lower case.
std::string require_section(const toml::key& heading, const toml::node& entries);

/// Throws text::InputError with line and key, and then changes nothing. Returns a warning's cause, or "".
std::string read_entry(std::string_view section, const toml::key& key, const toml::node& node, Settings& into);

bool is_network_key(std::string_view name);

}  // namespace reedbar::server
