#include "formats/preset.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bitset>
#include <optional>
#include <vector>

#include "formats/toml_file.hpp"
#include "text/embedded_file.hpp"
#include "text/file_name.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::embedded {
std::span<const text::EmbeddedFile> factory_presets();
}

namespace reedbar::formats {
namespace {

std::string string_of(const toml::key& key, const toml::node& value) {
  if (const auto* string = value.as_string()) return string->get();
  throw text::InputError(place_of(key.source()), std::string(key.str()) + " must be text in quotes");
}

void read_sound(const toml::node& node, ParameterValues& values) {
  const toml::table* table = node.as_table();
  if (table == nullptr) throw text::InputError(place_of(node.source()), "[parameters] must be a heading");
  std::bitset<parameter_count> seen;
  for (const auto& [key, value] : *table) {
    const Parameter& row = read_parameter(key, value, values);
    const auto index = static_cast<std::size_t>(row.param);
    if (!row.in_presets()) {
      throw text::InputError(place_of(key.source()), fmt::format("{} is a player setting: no preset holds it", row.id));
    }
    if (seen[index]) throw text::InputError(place_of(key.source()), fmt::format("{} is given twice", row.id));
    seen.set(index);
  }
}

std::string key_of(Asset asset) { return std::string(asset_info(asset).id) + "_file"; }

std::optional<Asset> asset_at_key(const std::string& key) {
  for (const Asset asset : all_assets) {
    if (asset_info(asset).chooser && key == key_of(asset)) return asset;
  }
  return std::nullopt;
}

[[noreturn]] void refuse_key(const toml::key& key) {
  constexpr std::string_view known[] = {"format",         "name",           "description",  "circuit_file",
                                        "circuit_b_file", "circuit_c_file", "cabinet_file", "parameters"};
  const bool misplaced = find_parameter(text::lower_case(key.str())) != nullptr;
  throw text::InputError(place_of(key.source()),
                         misplaced ? text::in_quotes(key.str()) + " belongs under a [parameters] heading"
                                   : "unknown key " + text::in_quotes(key.str()) + text::suggestion(key.str(), known));
}

std::string comparable(std::string_view name) {
  std::string folded = text::lower_case(name);
  std::erase_if(folded, [](char c) { return c == ' ' || c == '-' || c == '_'; });
  return folded;
}

}  // namespace

Preset parse_preset(std::string_view bytes, const std::string& file) {
  Preset preset;
  const toml::table table = parse_toml(bytes, file);
  if (table.empty()) throw text::InputError({file}, "it holds no preset: expected a name or [parameters]");
  for (const auto& [key, value] : table) {
    const std::string id = text::lower_case(key.str());
    if (id == "name") {
      preset.name = text::trimmed(string_of(key, value));
    } else if (id == "description") {
      preset.description = string_of(key, value);
    } else if (const auto asset = asset_at_key(id)) {
      preset.files[*asset] = string_of(key, value);
    } else if (id == "parameters") {
      read_sound(value, preset.values);
    } else {
      refuse_key(key);
    }
  }
  if (preset.name.empty()) preset.name = text::file_stem(file);
  return preset;
}

std::string format_preset(const Preset& preset) {
  std::string out = fmt::format("format = 1\nname = {}\n", toml_string(preset.name));
  if (!preset.description.empty()) out += fmt::format("description = {}\n", toml_string(preset.description));
  for (const Asset asset : all_assets) {
    if (!preset.files[asset].empty()) out += fmt::format("{} = {}\n", key_of(asset), toml_string(preset.files[asset]));
  }
  out += "\n[parameters]\n";
  for (const Parameter& row : parameters()) {
    if (row.in_presets()) out += fmt::format("{} = {}\n", row.id, text::shortest(preset.values[row.param]));
  }
  return out;
}

std::span<const Preset> factory_presets() {
  static const std::vector<Preset> presets = [] {
    std::vector<Preset> parsed;
    for (const auto& file : embedded::factory_presets()) {
      parsed.push_back(parse_preset(file.content, std::string(file.name)));
    }
    return parsed;
  }();
  return presets;
}

bool same_preset_name(std::string_view a, std::string_view b) { return comparable(a) == comparable(b); }

}  // namespace reedbar::formats
