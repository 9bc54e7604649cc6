// write-turtle FOLDER

#include <cctype>
#include <cstdio>
#include <filesystem>

#include "files/disk.hpp"
#include "formats/preset.hpp"
#include "host_extensions.hpp"
#include "text/words.hpp"
#include "turtle/turtle.hpp"

namespace reedbar::lv2::turtle {
namespace {

// Hosts choose the newest of two installed bundles by these. A new port raises the minor version by two.
constexpr int minor_version = 4;
constexpr int micro_version = 0;

const std::string project = iri("urn:reedbar");

std::string file_name(const PluginInfo& plugin) { return std::string(text::split(plugin.uri, ':').back()) + ".ttl"; }

std::string preset_iri(const formats::Preset& preset) {
  std::string uri = "urn:reedbar:preset:";
  for (const unsigned char letter : text::lower_case(preset.name)) {
    if (std::isalnum(letter) != 0) uri += static_cast<char>(letter);
    if (letter == ' ' || letter == '-') uri += '-';
  }
  return iri(uri);
}

Properties preset_heading(const formats::Preset& preset) {
  return {"a pset:Preset", "lv2:appliesTo " + iri(plugins().front().uri), "rdfs:label " + literal(preset.name)};
}

std::string manifest() {
  const std::string maintainer = "doap:maintainer [ a foaf:Person ; foaf:name \"Reedbar\" ]";
  std::string body = statement(project, {"a doap:Project", "doap:name \"Reedbar\"", maintainer});
  for (const PluginInfo& plugin : plugins()) {
    body += statement(iri(plugin.uri),
                      {"a lv2:Plugin", "lv2:binary <reedbar.so>", "rdfs:seeAlso " + iri(file_name(plugin))});
  }
  for (const formats::Preset& preset : formats::factory_presets()) {
    Properties properties = preset_heading(preset);
    properties.emplace_back("rdfs:seeAlso <presets.ttl>");
    body += statement(preset_iri(preset), properties);
  }
  return document(body);
}

/// The rest of the manifest, for builds that have the window.
std::string window_manifest() {
  std::string body;
  std::vector<Properties> subscriptions;
  for (const PluginInfo& plugin : plugins()) {
    body += statement(iri(plugin.uri), {"ui:ui " + iri(window_uri)});
    const std::string subject = "ui:plugin " + iri(plugin.uri);
    subscriptions.push_back({subject, "lv2:symbol \"peak\"", "ui:protocol ui:floatProtocol"});
    if (plugin.index(Port::notify)) {
      subscriptions.push_back({subject, "lv2:symbol \"notify\"", "ui:notifyType atom:Object"});
    }
  }
  return document(
      body + statement(iri(window_uri), {"a ui:X11UI", "lv2:binary <reedbar_window.so>",
                                         "lv2:requiredFeature urid:map , ui:idleInterface",
                                         "lv2:optionalFeature ui:parent , ui:touch , ui:requestValue , opts:options",
                                         "lv2:extensionData ui:idleInterface , ui:showInterface , opts:interface",
                                         "opts:supportedOption ui:scaleFactor , ui:windowTitle",
                                         "ui:portNotification" + blank_nodes(subscriptions)}));
}

std::string port_groups(const PluginInfo& plugin) {
  const auto group = [&](const std::string& types, std::string_view symbol, std::string_view name) {
    return statement(group_iri(plugin, symbol),
                     {"a " + types, "lv2:symbol " + literal(symbol), "lv2:name " + literal(name)});
  };
  std::string body = plugin.is_effect() ? group("pg:InputGroup , pg:MonoGroup", "audio_in", "Audio In") : "";
  body += group(plugin.is_effect() ? "pg:OutputGroup , pg:MonoGroup" : "pg:OutputGroup , pg:StereoGroup", "audio_out",
                "Audio Out");
  for (const GroupInfo& info : groups()) {
    if (plugin.has(info.group)) body += group("pg:InputGroup", info.id, info.name);
  }
  return body;
}

/// No installed specification declares these, and validators ask what they are.
std::string host_extensions() {
  const auto declared = [](const char* uri, const char* type, std::string_view label) {
    return statement(iri(uri), {std::string("a ") + type, "rdfs:label " + literal(label)});
  };
  return declared(port_request_uri, "lv2:Feature", "control input port change request") +
         declared(programs_interface_uri, "lv2:ExtensionData", "programs interface") +
         declared(ardour::messages_uri, "rdfs:Class", "automation control") +
         declared(ardour::controller_uri, "lv2:PortProperty", "automation controller");
}

std::string description(const PluginInfo& plugin) {
  std::string body = port_groups(plugin);
  Properties properties{"a lv2:Plugin , lv2:" + std::string(plugin.lv2_class),
                        "doap:name " + literal(plugin.name),
                        "rdfs:comment " + literal(plugin.description),
                        "doap:license <https://spdx.org/licenses/GPL-3.0-or-later>",
                        "lv2:project " + project,
                        "lv2:minorVersion " + std::to_string(minor_version),
                        "lv2:microVersion " + std::to_string(micro_version),
                        "lv2:requiredFeature urid:map",
                        "lv2:optionalFeature lv2:hardRTCapable , log:log , opts:options",
                        "lv2:extensionData opts:interface",
                        "opts:supportedOption param:sampleRate",
                        "pg:mainOutput " + group_iri(plugin, "audio_out")};
  if (plugin.is_effect()) properties.push_back("pg:mainInput " + group_iri(plugin, "audio_in"));
  if (plugin.has_files()) {
    properties.insert(properties.end(),
                      {"lv2:optionalFeature work:schedule , state:threadSafeRestore , state:mapPath , state:freePath",
                       "lv2:extensionData work:interface , state:interface"});
  }
  if (!plugin.is_effect()) {
    body += host_extensions();
    properties.insert(properties.end(), {"lv2:optionalFeature " + iri(port_request_uri),
                                         "lv2:extensionData " + iri(programs_interface_uri)});
  }
  for (const FileParameter& file : file_parameters) {
    if (!plugin.has(file.asset)) continue;
    body += statement(iri(file.uri), {"a lv2:Parameter", "rdfs:label " + literal(file.label), "rdfs:range atom:Path"});
    properties.push_back("patch:writable " + iri(file.uri));
  }
  properties.push_back("lv2:port" + blank_nodes(describe_ports(plugin)));
  return document(body + statement(iri(plugin.uri), properties));
}

/// Each names every port of the sound, so that nothing is left over from the last preset.
std::string presets() {
  std::string body;
  for (const formats::Preset& preset : formats::factory_presets()) {
    std::vector<Properties> ports;
    for (const Parameter& row : parameters()) {
      if (row.in_presets()) {
        ports.push_back({"lv2:symbol " + literal(row.id), "pset:value " + decimal(preset.values[row.param])});
      }
    }
    Properties properties = preset_heading(preset);
    properties.insert(properties.end(),
                      {"rdfs:comment " + literal(preset.description), "lv2:port" + blank_nodes(ports)});
    body += statement(preset_iri(preset), properties);
  }
  return document(body);
}

void write_all(const std::filesystem::path& folder) {
  files::write_atomically(folder / "manifest.ttl", manifest());
  files::write_atomically(folder / "manifest-window.ttl", window_manifest());
  files::write_atomically(folder / "presets.ttl", presets());
  for (const PluginInfo& plugin : plugins()) files::write_atomically(folder / file_name(plugin), description(plugin));
}

}  // namespace
}  // namespace reedbar::lv2::turtle

int main(int argc, char** argv) {
  if (argc != 2) {
    std::fputs("usage: write-turtle FOLDER\n", stderr);
    return 2;
  }
  try {
    reedbar::lv2::turtle::write_all(argv[1]);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "write-turtle: %s\n", error.what());
    return 1;
  }
}
