#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "catalogue.hpp"

// Writes the files of ttl/ from the parameter table and the factory presets.
namespace reedbar::lv2::turtle {

/// Each is one predicate with its objects.
using Properties = std::vector<std::string>;

/// A file's first lines: a note, and the prefixes that `body` uses. Then the body.
std::string document(const std::string& body);

std::string statement(const std::string& subject, const Properties& properties);

/// Blank nodes as one list of objects, for a property at `depth` levels of indentation.
std::string blank_nodes(const std::vector<Properties>& nodes, int depth = 1);

std::string iri(std::string_view uri);
std::string literal(std::string_view words);
std::string decimal(float value);

std::string group_iri(const PluginInfo& plugin, std::string_view symbol);

/// All of a plugin's ports, in index order.
std::vector<Properties> describe_ports(const PluginInfo& plugin);

}  // namespace reedbar::lv2::turtle
