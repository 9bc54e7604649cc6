#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "server/settings.hpp"

// The configuration file, which systemd/config.toml describes.
namespace reedbar::server {

enum class OnFault {
  stop,  // Throws text::InputError with file, line and key.
  skip,  // Leaves the line out and names it in Settings::problems. A fault under [network] lets in this machine alone.
};

/// Paths in it are relative to `file`.
Settings parse_configuration(std::string_view bytes, const std::filesystem::path& file,
                             OnFault on_fault = OnFault::stop);

/// `given`, else the user's config.toml if there is one, else empty.
std::filesystem::path configuration_file(const std::string& given);

/// The defaults if `file` is empty.
Settings read_configuration(const std::filesystem::path& file, OnFault on_fault = OnFault::stop);

/// For flags as well as keys. They throw text::InputError with the cause alone.
IpAddress require_address(std::string_view word);
Subnet require_subnet(std::string_view word);
std::string require_client_name(std::string_view word);

}  // namespace reedbar::server
