#include "patch/asset_file.hpp"

#include "circuit/library.hpp"
#include "circuit/netlist/bundle.hpp"
#include "text/file_name.hpp"

namespace reedbar::patch {
namespace {

std::string_view compiled_in_netlist(const std::string& path, const Files& files) {
  if (path.starts_with(library_prefix)) return circuit::library_netlist(path.substr(library_prefix.size()));
  std::string_view netlist = built_in_netlist_named(path);
  if (netlist.empty()) netlist = circuit::library_netlist(path);
  return netlist.empty() || files.exists(path) ? "" : netlist;
}

AssetFile file_at(Asset asset, const std::string& path, const Files& files) {
  if (path.empty()) return {};
  const bool is_netlist = slot_of(asset) != nullptr;
  std::string bytes(is_netlist ? compiled_in_netlist(path, files) : "");
  if (bytes.empty()) bytes = files.read(path, asset_info(asset).max_bytes);
  return {path, std::make_shared<const std::string>(is_netlist ? with_includes(bytes, path, files) : bytes)};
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

std::string with_includes(std::string_view netlist, const std::string& path, const Files& files) {
  return circuit::bundle_netlist(netlist, path, [&](const std::string& name) {
    return files.read_beside(path, name, circuit::max_included_bytes);
  });
}

text::InputError as_seen_from(const std::string& path, const text::InputError& error) {
  const auto& [file, line, column] = error.place();
  if (file.empty() || file == path) return error;
  return {{path}, text::located({text::file_name(file), line, column}, error.cause())};
}

void copy_asset(AssetFiles& assets, Asset asset, const AssetFiles& from) {
  assets[asset] = from[asset];
  if (asset == Asset::scale) assets[Asset::mapping] = from[Asset::mapping];
}

}  // namespace reedbar::patch
