#include "patch/asset_file.hpp"

#include "text/file_name.hpp"

namespace reedbar::patch {
namespace {

AssetFile file_at(Asset asset, const std::string& path, const Files& files) {
  if (path.empty()) return {};
  return {path, std::make_shared<const std::string>(files.read(path, asset_info(asset).max_bytes))};
}

}  // namespace

void read_asset(AssetFiles& assets, Asset asset, const std::string& path, const Files& files,
                const std::string& mapping_path) {
  AssetFiles read;
  read[asset] = file_at(asset, path, files);
  if (asset == Asset::scale && !path.empty()) {
    const std::string beside = text::without_extension(path).append(asset_info(Asset::mapping).extension);
    read[Asset::mapping] =
        file_at(Asset::mapping, mapping_path.empty() && files.exists(beside) ? beside : mapping_path, files);
  }
  copy_asset(assets, asset, read);
}

void copy_asset(AssetFiles& assets, Asset asset, const AssetFiles& from) {
  assets[asset] = from[asset];
  if (asset == Asset::scale) assets[Asset::mapping] = from[Asset::mapping];
}

}  // namespace reedbar::patch
