#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "stage/host.hpp"

// A player's file on its way into the state folder. Any thread; failures throw text::InputError, and change nothing.
namespace reedbar::stage {

/// In the state folder: what an upload or a restore has taken the place of.
inline constexpr std::string_view replaced_folder = "replaced";

/// Refuses a file whose name or size will not do. Its extension says what it is.
void admit_upload(const std::string& name, std::size_t size);

/// Stores the file among those of its kind, if it can be played. Returns a sentence for the player.
std::string store_upload(Host& host, const std::string& name, const std::string& bytes);

}  // namespace reedbar::stage
