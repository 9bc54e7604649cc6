#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "engine/parameters.hpp"

// The bundle's plugins and their ports, for the binary, the window and the Turtle alike.
namespace reedbar::lv2 {

inline constexpr const char* window_uri = "urn:reedbar:window";
inline constexpr const char* circuit_file_uri = "urn:reedbar:parameter:circuit_file";

/// The range of the `peak` port.
inline constexpr float meter_floor_db = -60;
inline constexpr float meter_ceiling_db = 6;

/// The ports that are not parameters.
enum class Port { control, notify, in, out, out_l, out_r, latency, peak };

/// A plugin's fixed ports come first and its parameters after them in the table's order, so a new one moves no index.
struct PluginInfo {
  const char* uri;
  std::string_view name;
  std::string_view description;
  std::string_view lv2_class;
  std::span<const Port> fixed_ports;
  std::optional<Group> effect;  // The one unit that an effect holds; the instrument has them all.

  bool has(Group group) const noexcept { return !effect || *effect == group; }
  std::optional<std::uint32_t> index(Port port) const noexcept;

  /// In port order, as the table has them, except that an effect starts switched on.
  std::vector<Parameter> parameters() const;
};

std::span<const PluginInfo> plugins() noexcept;

/// Null if the bundle has no such plugin.
const PluginInfo* find_plugin(std::string_view uri) noexcept;

}  // namespace reedbar::lv2
