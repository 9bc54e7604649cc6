#include "stage/saved_state.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/toml_value.hpp"
#include "stage/controls/toml_forms.hpp"
#include "text/numbers.hpp"

namespace reedbar::stage {
namespace {

using formats::TomlValue;

// The first release wrote only the `circuit` and the `scale`, so these may be missing.
constexpr Asset optional_assets[] = {Asset::circuit_b, Asset::circuit_c, Asset::cabinet, Asset::voicing};

std::string toml_column(std::string_view key, const std::vector<Song>& songs, std::string Song::*column) {
  std::string list = fmt::format("{} = [\n", key);
  for (const Song& song : songs) list += "  " + formats::toml_string(song.*column) + ",\n";
  return list + "]\n";
}

std::string titles_and_notes(const std::vector<Song>& songs) {
  const auto if_used = [&](std::string_view key, std::string Song::*column) {
    const bool used = std::ranges::any_of(songs, [&](const Song& song) { return !(song.*column).empty(); });
    return used ? toml_column(key, songs, column) : "";
  };
  return if_used("titles", &Song::title) + if_used("notes", &Song::note);
}

std::vector<Song> read_songs(const TomlValue& table, std::string_view presets_key) {
  std::vector<Song> songs;
  for (const std::string& preset : table[presets_key].texts(max_set_list_entries)) songs.push_back({preset});
  const auto read_column = [&](std::string_view key, std::string Song::*column, auto require) {
    if (!table.table().contains(key)) return;
    const std::vector<TomlValue> cells = table[key].list(max_set_list_entries);
    if (cells.size() > songs.size()) table[key].fail("there are more of them than of presets");
    for (std::size_t i = 0; i < cells.size(); ++i) {
      songs[i].*column = cells[i].placing_errors([&] { return require(cells[i].text()); });
    }
  };
  read_column("titles", &Song::title, require_title);
  read_column("notes", &Song::note, require_note);
  return songs;
}

std::vector<TomlValue> entries_of(const TomlValue& root, std::string_view key, std::size_t max_entries) {
  return root.table().contains(key) ? root[key].list(max_entries) : std::vector<TomlValue>{};
}

}  // namespace

ParameterValues stage_defaults() {
  ParameterValues values;
  values.set(Param::limiter, 1);
  values.set(Param::tails, 1);
  values.set(Param::midi_programs, 1);
  return values;
}

void keep_no_louder(ParameterValues& values, const ParameterValues& present) {
  values.set(Param::master, std::min(values[Param::master], present[Param::master]));
  values.set(Param::mute, std::max(values[Param::mute], present[Param::mute]));
}

// [session] comes last and its last keys may not be missing, so a file that is cut short anywhere is known to be.
std::string format_state(const SavedState& state) {
  std::string file = "# Written by reedbar serve, which starts from it.\nformat = 1\n\n[parameters]\n";
  for (const Parameter& row : parameters()) {
    file += fmt::format("{} = {}\n", row.id, text::shortest(state.values[row.param]));
  }
  for (const Mapping& mapping : state.mappings) file += "\n[[mapping]]\n" + format_mapping(mapping);
  for (const auto& [name, roles] : state.devices) {
    file += fmt::format("\n[[device]]\nname = {}\nroles = {}\n", formats::toml_string(name), format_roles(roles));
  }
  file += fmt::format("\n[session]\nprogram_channel = {}\n", state.program_channel);
  for (const Asset asset : optional_assets) {
    file += fmt::format("{} = {}\n", asset_info(asset).id, formats::toml_string(state.files[asset]));
  }
  file += fmt::format("configuration = {}\n", formats::toml_string(state.configuration_edition));
  file += titles_and_notes(state.set_list) + toml_column("set_list", state.set_list, &Song::preset);
  return file + fmt::format("position = {}\ncircuit = {}\nscale = {}\npreset = {}\n", state.position,
                            formats::toml_string(state.files[Asset::circuit]),
                            formats::toml_string(state.files[Asset::scale]), formats::toml_string(state.preset));
}

SavedState parse_state(std::string_view bytes, const std::string& file) {
  const toml::table table = formats::parse_toml(bytes, file);
  const TomlValue root("", table);
  const TomlValue session = root["session"];
  SavedState state;
  for (const auto& [key, value] : root["parameters"].table()) {
    // One that a later version added is no reason to forget the rest.
    if (find_parameter(key.str()) != nullptr) formats::read_parameter(key, value, state.values);
  }
  for (const TomlValue& entry : entries_of(root, "mapping", 2 * parameter_count)) {
    const TomlValue target = entry["target"];
    state.mappings.push_back(read_mapping(target.placing_errors([&] { return require_target(target.text()); }), entry));
  }
  for (const TomlValue& entry : entries_of(root, "device", DeviceLimits::max_limits)) {
    const TomlValue name = entry["name"];
    state.devices.push_back(
        {name.placing_errors([&] { return require_device_name(name.text()); }), read_roles(entry["roles"])});
  }
  if (session.table().contains("program_channel")) state.program_channel = session["program_channel"].whole(0, 16);
  state.set_list = read_songs(session, "set_list");
  if (session.table().contains("configuration")) state.configuration_edition = session["configuration"].text();
  state.position = session["position"].whole(-1, 9999);
  state.files[Asset::circuit] = session["circuit"].text();
  state.files[Asset::scale] = session["scale"].text();
  for (const Asset asset : optional_assets) {
    if (const auto id = asset_info(asset).id; session.table().contains(id)) state.files[asset] = session[id].text();
  }
  state.preset = session["preset"].text();
  return state;
}

std::string format_set_list(const std::vector<Song>& songs) {
  return "format = 1\n" + toml_column("presets", songs, &Song::preset) + titles_and_notes(songs);
}

std::vector<Song> parse_set_list(std::string_view bytes, const std::string& file) {
  const toml::table table = formats::parse_toml(bytes, file);
  return read_songs(TomlValue("", table), "presets");
}

}  // namespace reedbar::stage
