#include <fmt/format.h>

#include <utility>

#include "text/numbers.hpp"
#include "turtle/turtle.hpp"

namespace reedbar::lv2::turtle {
namespace {

constexpr std::pair<std::string_view, std::string_view> prefixes[] = {
    {"atom", "http://lv2plug.in/ns/ext/atom#"},
    {"doap", "http://usefulinc.com/ns/doap#"},
    {"foaf", "http://xmlns.com/foaf/0.1/"},
    {"log", "http://lv2plug.in/ns/ext/log#"},
    {"lv2", "http://lv2plug.in/ns/lv2core#"},
    {"midi", "http://lv2plug.in/ns/ext/midi#"},
    {"opts", "http://lv2plug.in/ns/ext/options#"},
    {"param", "http://lv2plug.in/ns/ext/parameters#"},
    {"patch", "http://lv2plug.in/ns/ext/patch#"},
    {"pg", "http://lv2plug.in/ns/ext/port-groups#"},
    {"pprops", "http://lv2plug.in/ns/ext/port-props#"},
    {"pset", "http://lv2plug.in/ns/ext/presets#"},
    {"rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"},
    {"rdfs", "http://www.w3.org/2000/01/rdf-schema#"},
    {"rsz", "http://lv2plug.in/ns/ext/resize-port#"},
    {"state", "http://lv2plug.in/ns/ext/state#"},
    {"time", "http://lv2plug.in/ns/ext/time#"},
    {"ui", "http://lv2plug.in/ns/extensions/ui#"},
    {"units", "http://lv2plug.in/ns/extensions/units#"},
    {"urid", "http://lv2plug.in/ns/ext/urid#"},
    {"work", "http://lv2plug.in/ns/ext/worker#"},
};

std::string new_line(int depth) { return '\n' + std::string(2 * depth, ' '); }

}  // namespace

std::string document(const std::string& body) {
  std::string head = "# Written from the parameter table and the factory presets by `ninja -C build turtle`.\n\n";
  for (const auto& [name, uri] : prefixes) {
    if (body.find(fmt::format(" {}:", name)) != std::string::npos) {
      head += fmt::format("@prefix {}: <{}> .\n", name, uri);
    }
  }
  return head + body;
}

std::string statement(const std::string& subject, const Properties& properties) {
  return fmt::format("\n{}\n  {} .\n", subject, fmt::join(properties, " ;\n  "));
}

std::string blank_nodes(const std::vector<Properties>& nodes, int depth) {
  constexpr std::size_t most_on_one_line = 2;
  std::vector<std::string> written;
  for (const Properties& node : nodes) {
    const std::string indent = new_line(depth + 1);
    const std::string between = node.size() <= most_on_one_line ? " " : new_line(depth + 2);
    const std::string last = node.size() <= most_on_one_line ? " " : indent;
    written.push_back(fmt::format("{}[{}{}{}]", indent, between, fmt::join(node, " ;" + between), last));
  }
  return fmt::to_string(fmt::join(written, " ,"));
}

std::string iri(std::string_view uri) { return fmt::format("<{}>", uri); }

std::string literal(std::string_view words) {
  std::string quoted = "\"";
  for (const char letter : words) {
    if (letter == '"' || letter == '\\' || letter == '\n') quoted += '\\';
    quoted += letter == '\n' ? 'n' : letter;
  }
  return quoted + '"';
}

std::string decimal(float value) {
  const std::string digits = text::shortest(value);
  return digits.find('.') == std::string::npos ? digits + ".0" : digits;
}

std::string group_iri(const PluginInfo& plugin, std::string_view symbol) {
  return fmt::format("<{}#{}>", plugin.uri, symbol);
}

}  // namespace reedbar::lv2::turtle
