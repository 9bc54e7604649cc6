#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/zip.hpp"
#include "stage/host.hpp"

// All that a player has made, as one ZIP archive laid out like the state folder. It leaves out what belongs to the
// machine: the PIN, the log and the choice of sound card. Any thread; failures throw text::InputError.
namespace reedbar::stage {

inline constexpr std::size_t max_backup_bytes = std::size_t{64} << 20U;
inline constexpr std::size_t max_backup_files = 4096;

inline constexpr std::array<std::string_view, 6> backed_up_folders{"cabinets", "circuits", "presets",
                                                                   "scales",   "setlists", "voicings"};

/// The second is the copy to fall back on.
inline constexpr std::array<std::string_view, 2> state_file_names{"state.toml", "state.last-good.toml"};

struct Backup {
  std::optional<std::string> state;      // The text of state.toml, known to be sound.
  std::vector<formats::ZipEntry> files;  // Each path is of plain names, and starts with one of `backed_up_folders`.

  bool operator==(const Backup&) const = default;
};

/// The player's files in a state folder. One with a mistake in it is taken as it is.
std::vector<formats::ZipEntry> gather_files(const Host& host, const std::string& folder);

/// Those and its last good state.
Backup gather_backup(const Host& host, const std::string& folder);

/// Refuses what parse_backup() would.
std::string format_backup(Backup backup);

/// Also takes one that was unpacked and packed again by another program.
Backup parse_backup(std::string_view bytes, const std::string& file, formats::Inflate inflate);

}  // namespace reedbar::stage
