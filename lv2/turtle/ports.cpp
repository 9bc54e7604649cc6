#include <algorithm>

#include "host_extensions.hpp"
#include "messages.hpp"
#include "turtle/turtle.hpp"

namespace reedbar::lv2::turtle {
namespace {

// LV2 lets a plugin keep its URI only if every port that it gains is optional.
constexpr Param last_of_first_release = Param::midi_channel;
constexpr const char* optional_port = "lv2:portProperty lv2:connectionOptional";

Properties port(const std::string& types, std::size_t index, std::string_view symbol, std::string_view name,
                const Properties& more) {
  Properties all{"a " + types, "lv2:index " + std::to_string(index), "lv2:symbol " + literal(symbol),
                 "lv2:name " + literal(name)};
  all.insert(all.end(), more.begin(), more.end());
  return all;
}

Properties message_properties(const std::string& supported) {
  return {"atom:bufferType atom:Sequence", "atom:supports " + supported, "lv2:designation lv2:control",
          "rsz:minimumSize " + std::to_string(message_port_bytes)};
}

Properties fixed_port(const PluginInfo& plugin, std::size_t index, Port which) {
  const auto audio = [&](const std::string& direction, const char* symbol, const char* name, const char* channel) {
    return port("lv2:" + direction + "Port , lv2:AudioPort", index, symbol, name,
                {"pg:group " + group_iri(plugin, direction == "Input" ? "audio_in" : "audio_out"),
                 std::string("lv2:designation pg:") + channel});
  };
  const std::string meter = "lv2:OutputPort , lv2:ControlPort";
  switch (which) {
    case Port::control:
      return port("lv2:InputPort , atom:AtomPort", index, "control", plugin.is_effect() ? "Control" : "MIDI In",
                  message_properties(std::string(plugin.is_effect() ? "" : "midi:MidiEvent , ") + "patch:Message" +
                                     (plugin.has(Group::circuit) ? " , time:Position" : "")));
    case Port::notify:
      return port("lv2:OutputPort , atom:AtomPort", index, "notify", "Notify",
                  message_properties("patch:Message" + (plugin.is_effect() ? "" : " , " + iri(ardour::messages_uri))));
    case Port::in: return audio("Input", "in", "In", "center");
    case Port::out: return audio("Output", "out", "Out", "center");
    case Port::out_l: return audio("Output", "out_l", "Left", "left");
    case Port::out_r: return audio("Output", "out_r", "Right", "right");
    case Port::latency:
      return port(meter, index, "latency", "Latency",
                  {"lv2:minimum 0", "lv2:maximum 1024", "units:unit units:frame", "lv2:designation lv2:latency",
                   "lv2:portProperty lv2:reportsLatency , lv2:integer , pprops:notOnGUI"});
    case Port::peak:
      return port(meter, index, "peak", "Peak",
                  {"lv2:default " + decimal(meter_floor_db), "lv2:minimum " + decimal(meter_floor_db),
                   "lv2:maximum " + decimal(meter_ceiling_db), "units:unit units:db"});
  }
  return {};
}

std::string_view unit_name(Measure unit) {
  switch (unit) {
    case Measure::hertz: return "units:hz";
    case Measure::decibels: return "units:db";
    case Measure::seconds: return "units:s";
    case Measure::semitones: return "units:semitone12TET";
    case Measure::none: break;
  }
  return "";
}

std::string_view behaviour(const Parameter& row) {
  switch (row.kind) {
    case Kind::integer: return "lv2:integer";
    case Kind::toggle: return "lv2:integer , lv2:toggled";
    case Kind::choice: return "lv2:integer , lv2:enumeration";
    case Kind::continuous: break;
  }
  return row.taper == Taper::logarithmic ? "pprops:logarithmic" : "";
}

std::string scale_points(const Parameter& row) {
  std::vector<Properties> points;
  for (const std::string_view name : row.choices) {
    points.push_back({"rdfs:label " + literal(name), "rdf:value " + std::to_string(points.size())});
  }
  return "lv2:scalePoint" + blank_nodes(points, 3);
}

Properties parameter_port(const PluginInfo& plugin, std::size_t index, const Parameter& row) {
  Properties more{"rdfs:comment " + literal(row.description), "lv2:default " + decimal(row.default_value),
                  "lv2:minimum " + decimal(row.minimum), "lv2:maximum " + decimal(row.maximum),
                  "pg:group " + group_iri(plugin, group_info(row.group).id)};
  if (row.unit != Measure::none) more.push_back("units:unit " + std::string(unit_name(row.unit)));
  if (row.param > last_of_first_release) more.emplace_back(optional_port);
  if (!behaviour(row).empty()) more.push_back("lv2:portProperty " + std::string(behaviour(row)));
  if (row.kind == Kind::choice) more.push_back(scale_points(row));
  if (!plugin.is_effect() && row.in_presets()) more.push_back("lv2:portProperty " + iri(ardour::controller_uri));
  // The host's bypass button then works the unit's own switch, which does not click.
  if (plugin.bypass() == row.param) {
    more.emplace_back("lv2:designation lv2:enabled");
  }
  return port("lv2:InputPort , lv2:ControlPort", index, row.id, row.name, more);
}

}  // namespace

std::vector<Properties> describe_ports(const PluginInfo& plugin) {
  std::vector<Properties> ports;
  for (const auto& each : plugin.ports()) {
    const Port* fixed = std::get_if<Port>(&each);
    ports.push_back(fixed != nullptr ? fixed_port(plugin, ports.size(), *fixed)
                                     : parameter_port(plugin, ports.size(), std::get<Parameter>(each)));
    if (fixed != nullptr && std::ranges::count(plugin.later_ports, *fixed) != 0) {
      ports.back().emplace_back(optional_port);
    }
  }
  return ports;
}

}  // namespace reedbar::lv2::turtle
