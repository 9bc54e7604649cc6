#pragma once

#include <filesystem>
#include <optional>

#include "server/descriptor.hpp"
#include "stage/backup.hpp"

// The disk's side of backups.
namespace reedbar::server {

/// To a backup, a folder that cannot be read would pass for an empty one. Throws text::InputError.
void require_readable(const std::filesystem::path& state_folder);

/// Makes the state folder hold the backup's files and no others, all or nothing. What it held moves to a new folder
/// replaced/N, which is returned. Throws text::InputError.
std::filesystem::path restore_backup(const std::filesystem::path& state_folder, const stage::Backup& backup);

/// The folder that the last restore returned.
std::optional<std::filesystem::path> last_replaced(const std::filesystem::path& state_folder);

/// A server holds this for as long as it runs, since it would save its own state over a restored one.
Descriptor mark_in_use(const std::filesystem::path& state_folder);
bool is_in_use(const std::filesystem::path& state_folder);

}  // namespace reedbar::server
