#include "catalogue.hpp"

#include <algorithm>

namespace reedbar::lv2 {
namespace {

using enum Port;

constexpr Port instrument_ports[] = {control, notify, out_l, out_r, latency, peak};
constexpr Port effect_ports[] = {in, out, latency, peak};
constexpr Port circuit_ports[] = {control, notify, in, out, latency, peak};

constexpr PluginInfo catalogue[] = {
    {"urn:reedbar:piano", "Reedbar Piano", "A physically modelled reed electric piano, with pedals and a tube preamp",
     "InstrumentPlugin", instrument_ports, std::nullopt},
    {"urn:reedbar:overdrive", "Reedbar Overdrive", "An overdrive pedal, simulated from its schematic",
     "DistortionPlugin", effect_ports, Group::overdrive},
    {"urn:reedbar:tube", "Reedbar Tube Preamp", "Three triodes, a passive tone stack and an output transformer",
     "SimulatorPlugin", effect_ports, Group::tube},
    {"urn:reedbar:circuit", "Reedbar Circuit", "Any pedal, simulated from its netlist", "SimulatorPlugin",
     circuit_ports, Group::circuit},
};

}  // namespace

std::optional<std::uint32_t> PluginInfo::index(Port port) const noexcept {
  const auto found = std::find(fixed_ports.begin(), fixed_ports.end(), port);
  if (found == fixed_ports.end()) return std::nullopt;
  return static_cast<std::uint32_t>(found - fixed_ports.begin());
}

std::vector<Parameter> PluginInfo::parameters() const {
  std::vector<Parameter> rows;
  for (const Parameter& row : reedbar::parameters()) {
    if (!has(row.group)) continue;
    rows.push_back(row);
    if (effect && group_info(*effect).power == row.param) rows.back().default_value = 1;
  }
  return rows;
}

std::span<const PluginInfo> plugins() noexcept { return catalogue; }

const PluginInfo* find_plugin(std::string_view uri) noexcept {
  for (const PluginInfo& plugin : catalogue) {
    if (plugin.uri == uri) return &plugin;
  }
  return nullptr;
}

}  // namespace reedbar::lv2
