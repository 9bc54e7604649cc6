#pragma once

#include <string>
#include <string_view>
#include <vector>

// A line that names another file: .include, .inc or .lib.
namespace reedbar::circuit {

struct IncludeLine {
  std::string path;     // With forward slashes.
  std::string section;  // Of a .lib file, in lower case.
};

/// `head` is in lower case.
bool is_include(std::string_view head);

/// Without quotation marks or a comment.
std::vector<std::string> words_after_head(std::string_view line);
IncludeLine read_include_line(std::string_view line);

/// The names to try, all in the netlist's folder or below. A path that leads anywhere else, as one from another
/// computer does, is cut down to its last parts.
std::vector<std::string> places_to_look(const std::string& path, const std::string& including_file);

/// LTspice, KiCad, Qucs-S and PSpice name their own libraries in their netlists. The built-in parts stand in for them.
bool is_simulator_library(const std::string& path);

std::string missing_include(const std::string& path);

}  // namespace reedbar::circuit
