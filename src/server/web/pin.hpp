#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

// The PIN of a rig whose configuration names none. It is kept in the state folder, for its owner's eyes only.
namespace reedbar::server {

/// 4 to 12 digits.
bool is_valid_pin(std::string_view pin);

/// The stored PIN, or a new one, which it stores. A damaged file is set aside. A PIN that cannot be stored is logged.
std::string establish_pin(const std::filesystem::path& state_folder);

/// Nothing before the first start. Writes nothing. Throws text::InputError if the file is damaged or unreadable.
std::optional<std::string> stored_pin(const std::filesystem::path& state_folder);

}  // namespace reedbar::server
