#include "circuit/netlist/include_line.hpp"

#include <algorithm>
#include <optional>

#include "circuit/spice/cards.hpp"
#include "text/words.hpp"

namespace reedbar::circuit {
namespace {

std::string last_part(const std::string& path) { return path.substr(path.rfind('/') + 1); }

/// Without "." and "..", or nothing if it leads out of the folder.
std::optional<std::string> within_folder(const std::string& path) {
  const bool is_odd = std::ranges::any_of(path, [](unsigned char c) { return c < ' ' || c == ':'; });
  if (is_odd || path.starts_with('/')) return std::nullopt;
  std::string plain;
  for (const std::string_view part : text::split(path, '/')) {
    if (part == "..") {
      if (plain.empty()) return std::nullopt;
      plain.erase(plain.rfind('/'));
    } else if (!part.empty() && part != ".") {
      plain.append("/").append(part);
    }
  }
  return plain.empty() ? std::nullopt : std::optional(plain.substr(1));
}

}  // namespace

bool is_include(std::string_view head) { return head == ".include" || head == ".inc" || head == ".lib"; }

std::vector<std::string> words_after_head(std::string_view line) {
  std::vector<std::string> words;
  line = text::trimmed(line);
  line.remove_prefix(std::min(first_word_of(line).size(), line.size()));
  while (!(line = text::trimmed(line)).empty() && line[0] != ';' && line[0] != '#' && !line.starts_with("$ ")) {
    const bool quoted = line[0] == '"' || line[0] == '\'';
    const std::size_t end = std::min(quoted ? line.find(line[0], 1) : line.find_first_of(" \t;", 1), line.size());
    words.emplace_back(quoted ? line.substr(1, end - 1) : line.substr(0, end));
    line.remove_prefix(std::min(end + (quoted ? 1 : 0), line.size()));
  }
  return words;
}

IncludeLine read_include_line(std::string_view line) {
  std::vector<std::string> words = words_after_head(line);
  IncludeLine include;
  if (first_word_of(line) == ".lib" && words.size() > 1 && words.back().find('.') == std::string::npos) {
    include.section = text::lower_case(words.back());
    words.pop_back();
  }
  for (const std::string& word : words) include.path += (include.path.empty() ? "" : " ") + word;
  std::ranges::replace(include.path, '\\', '/');
  return include;
}

std::vector<std::string> places_to_look(const std::string& path, const std::string& including_file) {
  constexpr std::size_t most_places = 16;
  std::vector<std::string> places;
  const auto add = [&](const std::string& candidate) {
    const auto plain = within_folder(candidate);
    if (plain && std::ranges::count(places, *plain) == 0) places.push_back(*plain);
  };
  if (!path.starts_with('/')) add(including_file.substr(0, including_file.rfind('/') + 1) + path);
  add(path);
  if (!places.empty()) return places;
  for (std::size_t slash = path.rfind('/'); slash != std::string::npos && places.size() < most_places;) {
    add(path.substr(slash + 1));
    slash = slash == 0 ? std::string::npos : path.rfind('/', slash - 1);
  }
  return places;
}

bool is_simulator_library(const std::string& path) {
  const std::string name = text::lower_case(last_part(path));
  const auto known = text::split(
      "standard.bjt standard.dio standard.jft standard.mos opamp.sub universalopamp2.lib universalopamps2.sub ltc.lib "
      "ltc1.lib ltc2.lib adi.lib adi1.lib universalopamp1.lib simulation_spice.sp ngspice_mathfunc.inc nom.lib",
      ' ');
  return std::ranges::count(known, name) > 0;
}

std::string missing_include(const std::string& path) {
  return "the file " + text::in_quotes(last_part(path)) + " is missing; it must be in the netlist's folder, or below";
}

}  // namespace reedbar::circuit
