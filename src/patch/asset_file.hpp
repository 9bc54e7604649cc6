#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "engine/assets.hpp"
#include "text/input_error.hpp"

namespace reedbar::patch {

/// An asset as a patch holds it. It needs no disk, so it can be saved in a project and opened on another machine.
struct AssetFile {
  std::string name;                          // For messages.
  std::shared_ptr<const std::string> bytes;  // Null for no asset.

  bool operator==(const AssetFile& other) const {
    return name == other.name && (bytes == other.bytes || (bytes && other.bytes && *bytes == *other.bytes));
  }
};

using AssetFiles = PerAsset<AssetFile>;

/// How a host reads files. Any thread but the audio thread may call it.
class Files {
 public:
  virtual ~Files() = default;

  /// Throws text::InputError, also for a file of more than `max_bytes`.
  virtual std::string read(const std::string& path, std::size_t max_bytes) const = 0;
  virtual bool exists(const std::string& path) const = 0;

  /// A file that `file` includes, or nothing if there is none. It must lie in the same folder or below, links and all.
  virtual std::optional<std::string> read_beside(const std::string& file, const std::string& relative_name,
                                                 std::size_t max_bytes) const = 0;
};

/// In front of a library pedal's name, it makes a path that no file can hide.
inline constexpr std::string_view library_prefix = "library:";

/// The one place where a path becomes an asset. An empty path clears it. A scale brings the keyboard mapping at
/// `mapping_path`, or else the .kbm file of the same name beside it, if there is one. A netlist brings what it
/// includes, and may be the name of a built-in or library pedal, unless a file has that name. Throws text::InputError,
/// and then changes nothing.
void read_asset(AssetFiles& assets, Asset asset, const std::string& path, const Files& files,
                const std::string& mapping_path = "");

/// The netlist with what it includes from the folder of `path` written into it. Throws text::InputError.
std::string with_includes(std::string_view netlist, const std::string& path, const Files& files);

/// The error as an editor of the file at `path` needs it. One that lies in another file, such as an included one, has
/// no line in this; its own place goes in front of the cause.
text::InputError as_seen_from(const std::string& path, const text::InputError& error);

/// Takes one asset from `from`; a scale comes with its mapping.
void copy_asset(AssetFiles& assets, Asset asset, const AssetFiles& from);

}  // namespace reedbar::patch
