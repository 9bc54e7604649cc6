#include "catalogue.hpp"

#include <algorithm>
#include <utility>

namespace reedbar::lv2 {
namespace {

using enum Port;

constexpr Port instrument_ports[] = {control, notify, out_l, out_r, latency, peak};
constexpr Port effect_ports[] = {in, out, latency, peak};
constexpr Port circuit_ports[] = {control, notify, in, out, latency, peak};
constexpr Port message_ports[] = {control, notify};

constexpr Group overdrive_units[] = {Group::overdrive};
constexpr Group tube_units[] = {Group::tube, Group::cabinet};
constexpr Group circuit_units[] = {Group::circuit};

constexpr PluginInfo catalogue[] = {
    {"urn:reedbar:piano", "Reedbar Piano", "A physically modelled reed electric piano, with pedals and a tube preamp",
     "InstrumentPlugin", instrument_ports},
    {"urn:reedbar:overdrive", "Reedbar Overdrive", "An overdrive pedal, simulated from its schematic",
     "DistortionPlugin", effect_ports, overdrive_units},
    {"urn:reedbar:tube", "Reedbar Tube Preamp",
     "Three triodes, a passive tone stack, an output transformer and a cabinet", "SimulatorPlugin", effect_ports,
     tube_units, message_ports},
    {"urn:reedbar:circuit", "Reedbar Circuit", "Any pedal, simulated from its netlist", "SimulatorPlugin",
     circuit_ports, circuit_units},
};

}  // namespace

bool PluginInfo::has(Group group) const noexcept { return !is_effect() || std::ranges::count(units, group) != 0; }

bool PluginInfo::has(Asset asset) const noexcept {
  const auto chooser = asset_info(asset).chooser;
  return chooser ? has(parameter(*chooser).group) : !is_effect();
}

bool PluginInfo::has_files() const noexcept {
  return std::ranges::any_of(all_assets, [this](Asset asset) { return has(asset); });
}

std::optional<Param> PluginInfo::bypass() const noexcept {
  if (!is_effect()) return std::nullopt;
  const GroupInfo& unit = group_info(units.front());
  return unit.footswitch ? unit.footswitch : unit.power;
}

std::vector<Parameter> PluginInfo::parameters() const {
  std::vector<Parameter> rows;
  for (const Parameter& row : reedbar::parameters()) {
    if (!has(row.group) || (is_effect() && row.param == Param::circuit_place)) continue;  // The host places an effect.
    rows.push_back(row);
    if (is_effect() && group_info(units.front()).power == row.param) rows.back().default_value = 1;
  }
  return rows;
}

std::vector<std::variant<Port, Parameter>> PluginInfo::ports() const {
  std::vector<std::variant<Port, Parameter>> all(first_ports.begin(), first_ports.end());
  std::span<const Port> waiting = later_ports;
  for (const Parameter& row : parameters()) {
    if (!waiting.empty() && row.group == units.back()) {
      for (const Port port : std::exchange(waiting, {})) all.emplace_back(port);
    }
    all.emplace_back(row);
  }
  return all;
}

std::optional<std::uint32_t> PluginInfo::index(Port port) const {
  const auto all = ports();
  for (std::uint32_t i = 0; i < all.size(); ++i) {
    if (const Port* fixed = std::get_if<Port>(&all[i]); fixed != nullptr && *fixed == port) return i;
  }
  return std::nullopt;
}

std::span<const PluginInfo> plugins() noexcept { return catalogue; }

const PluginInfo* find_plugin(std::string_view uri) noexcept {
  for (const PluginInfo& plugin : catalogue) {
    if (plugin.uri == uri) return &plugin;
  }
  return nullptr;
}

}  // namespace reedbar::lv2
