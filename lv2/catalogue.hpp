#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <variant>
#include <vector>

#include "engine/assets.hpp"

// The bundle's plugins and their ports, for the binary, the window and the Turtle alike.
namespace reedbar::lv2 {

inline constexpr const char* window_uri = "urn:reedbar:window";

/// The path parameter by which a host or the window loads an asset.
struct FileParameter {
  Asset asset;
  const char* uri;
  std::string_view label;
};

/// Carla offers only the first, so slot A's is first both here and in the alphabet.
inline constexpr FileParameter file_parameters[] = {
    {Asset::circuit, "urn:reedbar:parameter:circuit_file", "Circuit File"},
    {Asset::circuit_b, "urn:reedbar:parameter:circuit_file_b", "Circuit B File"},
    {Asset::circuit_c, "urn:reedbar:parameter:circuit_file_c", "Circuit C File"},
    {Asset::cabinet, "urn:reedbar:parameter:impulse_response_file", "Cabinet File"},
    {Asset::voicing, "urn:reedbar:parameter:voicing_file", "Voicing File"},
    {Asset::scale, "urn:reedbar:parameter:scale_file", "Scale File"},
};

/// Not for the mapping, which only ever comes with its scale.
constexpr const FileParameter& file_parameter(Asset asset) noexcept { return file_parameters[static_cast<int>(asset)]; }

/// The range of the `peak` port.
inline constexpr float meter_floor_db = -60;
inline constexpr float meter_ceiling_db = 6;

/// Hosts keep values as text or as doubles, and give them back a little changed.
inline bool same_setting(const Parameter& row, float a, float b) noexcept {
  return std::abs(a - b) <= 1e-5F * (row.maximum - row.minimum);
}

/// The ports that are not parameters.
enum class Port { control, notify, in, out, out_l, out_r, latency, peak };

struct PluginInfo {
  const char* uri;
  std::string_view name;
  std::string_view description;
  std::string_view lv2_class;
  std::span<const Port> first_ports;
  std::span<const Group> units = {};       // An effect's, the main one first. The instrument has all, and lists none.
  std::span<const Port> later_ports = {};  // They came with the last of those units, and stand before its parameters.

  bool is_effect() const noexcept { return !units.empty(); }
  bool has(Group group) const noexcept;
  bool has(Asset asset) const noexcept;
  bool has_files() const noexcept;

  /// The switch that a host's bypass button works. The instrument has none.
  std::optional<Param> bypass() const noexcept;

  /// In port order, as the table has them, except that an effect starts switched on.
  std::vector<Parameter> parameters() const;

  /// By index. Parameters come in the table's order, so a new one moves no other.
  std::vector<std::variant<Port, Parameter>> ports() const;
  std::optional<std::uint32_t> index(Port port) const;
};

std::span<const PluginInfo> plugins() noexcept;

/// Null if the bundle has no such plugin.
const PluginInfo* find_plugin(std::string_view uri) noexcept;

}  // namespace reedbar::lv2
