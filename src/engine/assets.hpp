#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "engine/parameters.hpp"

// The files that a sound may need besides its parameter values. One table serves the plugin, the server and `render`.
namespace reedbar {

/// The netlists come first, in the order of `slots`. The mapping is the scale's .kbm file.
enum class Asset { circuit, circuit_b, circuit_c, cabinet, voicing, scale, mapping };

inline constexpr std::array all_assets{Asset::circuit, Asset::circuit_b, Asset::circuit_c, Asset::cabinet,
                                       Asset::voicing, Asset::scale,     Asset::mapping};

/// The value at which a slot's `circuit`, or `cabinet`, plays the user's file.
inline constexpr float file_choice = 1;

struct AssetInfo {
  std::string_view id;    // As in "/circuit_b/load" and a preset's "circuit_b_file".
  std::string_view noun;  // For messages; with an s, also the folder of such files.
  std::string_view extension;
  std::size_t max_bytes;
  std::optional<Param> chooser = {};       // An asset that has none always plays, and belongs to no preset.
  std::string_view other_extensions = {};  // With spaces between them.
};

const AssetInfo& asset_info(Asset asset) noexcept;

/// All that such a file's name may end in, with spaces between them. The usual one is first.
std::string extensions_of(Asset asset);

/// Null unless the asset is a netlist.
constexpr const SlotParams* slot_of(Asset asset) noexcept {
  return static_cast<std::size_t>(asset) < slots.size() ? &slots[static_cast<std::size_t>(asset)] : nullptr;
}

template <class Item>
struct PerAsset {
  Item& operator[](Asset asset) noexcept { return items[static_cast<std::size_t>(asset)]; }
  const Item& operator[](Asset asset) const noexcept { return items[static_cast<std::size_t>(asset)]; }
  bool operator==(const PerAsset&) const = default;

  std::array<Item, all_assets.size()> items{};
};

/// The netlist of the built-in circuit that `circuit` lists under that name, in any letter case; or "".
std::string_view built_in_netlist_named(std::string_view name) noexcept;

}  // namespace reedbar
