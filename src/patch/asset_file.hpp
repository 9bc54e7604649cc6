#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "engine/assets.hpp"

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
};

/// The one place where a path becomes an asset. An empty path clears it. A scale brings the keyboard mapping at
/// `mapping_path`, or else the .kbm file of the same name beside it, if there is one. Throws text::InputError, and then
/// changes nothing.
void read_asset(AssetFiles& assets, Asset asset, const std::string& path, const Files& files,
                const std::string& mapping_path = "");

/// Takes one asset from `from`; a scale comes with its mapping.
void copy_asset(AssetFiles& assets, Asset asset, const AssetFiles& from);

}  // namespace reedbar::patch
