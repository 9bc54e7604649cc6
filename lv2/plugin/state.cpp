#include "plugin/state.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <string_view>

#include "catalogue.hpp"
#include "messages.hpp"
#include "plugin/state_keys.hpp"
#include "text/file_name.hpp"
#include "text/input_error.hpp"
#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::lv2 {
namespace {

constexpr std::size_t max_overrides_bytes = 1 << 16;

/// Passes a path through the host's mapPath, which lets a session move. Without that feature it stays as it is.
template <class Direction>
std::string mapped(const std::string& path, Direction LV2_State_Map_Path::*direction, Features features) {
  const auto* paths = feature<LV2_State_Map_Path>(features, LV2_STATE__mapPath);
  char* const result = paths != nullptr && !path.empty() ? (paths->*direction)(paths->handle, path.c_str()) : nullptr;
  if (result == nullptr) return path;
  std::string copy = result;
  if (const auto* freeing = feature<LV2_State_Free_Path>(features, LV2_STATE__freePath)) {
    freeing->free_path(freeing->handle, result);
  } else {
    std::free(result);
  }
  return copy;
}

class StateReader {
 public:
  StateReader(LV2_State_Retrieve_Function retrieve, LV2_State_Handle state, const LV2_URID_Map& map)
      : retrieve_(retrieve), state_(state), map_(map) {}

  std::optional<std::string_view> bytes(const char* key, const char* type, std::size_t max_bytes) const {
    std::size_t size = 0;
    std::uint32_t found_type = 0, flags = 0;
    const void* value = retrieve_(state_, urid(map_, key), &size, &found_type, &flags);
    if (value == nullptr) return std::nullopt;
    if (found_type != urid(map_, type)) refuse(key, "has the wrong type");
    if (size > max_bytes) refuse(key, "is longer than " + std::to_string(max_bytes) + " bytes");
    return std::string_view(static_cast<const char*>(value), size);
  }

  std::string words(const char* key, const char* type, std::size_t max_bytes) const {
    const std::string_view found = bytes(key, type, max_bytes + 1).value_or("");
    return std::string(found.substr(0, found.find('\0')));
  }

  std::optional<std::int32_t> number(const char* key) const {
    const auto found = bytes(key, LV2_ATOM__Int, sizeof(std::int32_t));
    if (found && found->size() != sizeof(std::int32_t)) refuse(key, "is cut short");
    return found ? std::optional(read_unaligned<std::int32_t>(found->data())) : std::nullopt;
  }

  [[noreturn]] static void refuse(const char* key, const std::string& cause) {
    throw text::InputError(std::string("the saved state is damaged: ") + key + ' ' + cause);
  }

 private:
  LV2_State_Retrieve_Function retrieve_;
  LV2_State_Handle state_;
  const LV2_URID_Map& map_;
};

/// As "ID PORT HEARD,ID PORT HEARD", so that it outlasts any new parameter.
std::string overrides_text(const Overrides& overrides) {
  std::string words;
  for (const Parameter& row : parameters()) {
    const auto& standing = overrides[static_cast<std::size_t>(row.param)];
    if (!standing) continue;
    if (!words.empty()) words += ',';
    words.append(row.id) += ' ' + text::shortest(standing->port) + ' ' + text::shortest(standing->heard);
  }
  return words;
}

Overrides overrides_in(std::string_view words) {
  Overrides overrides;
  if (words.empty()) return overrides;
  for (const std::string_view entry : text::split(words, ',')) {
    const auto fields = text::split(text::trimmed(entry), ' ');
    const auto number = [&](std::size_t i) {
      return fields.size() == 3 ? text::parse_number(fields[i]) : std::nullopt;
    };
    const auto port = number(1), heard = number(2);
    if (!port || !heard) StateReader::refuse(state_key::overrides, "cannot hold " + text::in_quotes(entry));
    const Parameter* row = find_parameter(fields[0]);
    if (row == nullptr || !row->in_presets()) continue;  // As a host skips the ports of a later release.
    const auto setting = [row](double value) {
      return row->clamped(static_cast<float>(std::clamp<double>(value, row->minimum, row->maximum)));
    };
    overrides[static_cast<std::size_t>(row->param)] = Override{setting(*port), setting(*heard)};
  }
  return overrides;
}

std::optional<SavedFiles> files_in(const StateReader& reader, const PluginInfo& plugin, Features features) {
  const std::int32_t contents = reader.number(state_key::contents).value_or(~0);
  const std::int32_t paths = reader.number(state_key::paths).value_or(contents);
  const std::string netlist = reader.words(state_key::netlist, LV2_ATOM__String, asset_info(Asset::circuit).max_bytes);
  SavedFiles files;
  bool has_any = reader.number(state_key::format).has_value();
  for (const Asset asset : all_assets) {
    if (!plugin.has(asset)) continue;
    // Whatever else Carla offers beside a netlist of release 1.0 is left over from another state.
    const bool is_of_first_release = asset == Asset::circuit && !netlist.empty();
    std::string& path = files.paths[asset];
    if (asset != Asset::mapping && (is_of_first_release || (paths & state_key::bit(asset)) != 0)) {
      path = mapped(reader.words(file_parameter(asset).uri, LV2_ATOM__Path, max_path_bytes),
                    &LV2_State_Map_Path::absolute_path, features);
    } else if (slot_of(asset) != nullptr) {
      const std::string name = reader.words(state_key::library(asset).c_str(), LV2_ATOM__String, max_path_bytes);
      if (!name.empty()) path = std::string(patch::library_prefix) + name;
    }
    std::string_view bytes = is_of_first_release ? std::string_view(netlist) : "";
    if (!is_of_first_release && (contents & state_key::bit(asset)) != 0) {
      bytes = reader.bytes(state_key::bytes(asset).c_str(), LV2_ATOM__Chunk, asset_info(asset).max_bytes).value_or("");
    }
    if (!bytes.empty()) files.assets[asset] = {text::file_name(path), std::make_shared<const std::string>(bytes)};
    has_any = has_any || !path.empty() || !bytes.empty();
  }
  return has_any ? std::optional(files) : std::nullopt;
}

}  // namespace

LV2_State_Status save_state(const PluginInfo& plugin, const SavedFiles& files, const Overrides& overrides,
                            LV2_State_Store_Function store, LV2_State_Handle state, const LV2_URID_Map& map,
                            Features features) {
  LV2_State_Status status = LV2_STATE_SUCCESS;
  const auto put = [&](const std::string& key, std::string_view type, const void* value, std::size_t size) {
    const std::uint32_t flags = type == LV2_ATOM__Path ? LV2_STATE_IS_POD : LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE;
    const auto stored = store(state, urid(map, key.c_str()), value, size, urid(map, std::string(type).c_str()), flags);
    if (stored != LV2_STATE_SUCCESS) status = stored;
  };
  const auto put_words = [&](const std::string& key, std::string_view type, const std::string& words) {
    put(key, type, words.c_str(), words.size() + 1);
  };
  std::int32_t contents = 0, paths = 0;
  for (const Asset asset : all_assets) {
    if (!plugin.has(asset)) continue;
    const std::string& source = files.paths[asset];
    const bool in_library = source.starts_with(patch::library_prefix);
    const std::string path = in_library ? "" : mapped(source, &LV2_State_Map_Path::abstract_path, features);
    if (!path.empty()) paths |= state_key::bit(asset);
    if (asset != Asset::mapping) put_words(file_parameter(asset).uri, LV2_ATOM__Path, path);
    if (slot_of(asset) != nullptr) {
      put_words(state_key::library(asset), LV2_ATOM__String,
                in_library ? source.substr(patch::library_prefix.size()) : "");
    }
    const auto& held = files.assets[asset].bytes;
    const bool has_bytes = held && !held->empty();
    if (has_bytes) contents |= state_key::bit(asset);
    const std::string_view bytes = has_bytes ? *held : state_key::empty_chunk;
    put(state_key::bytes(asset), LV2_ATOM__Chunk, bytes.data(), bytes.size());
  }
  if (plugin.has(Asset::circuit)) put_words(state_key::netlist, LV2_ATOM__String, "");
  if (!plugin.is_effect()) put_words(state_key::overrides, LV2_ATOM__String, overrides_text(overrides));
  put(state_key::format, LV2_ATOM__Int, &state_key::format_number, sizeof state_key::format_number);
  put(state_key::contents, LV2_ATOM__Int, &contents, sizeof contents);
  put(state_key::paths, LV2_ATOM__Int, &paths, sizeof paths);
  return status;
}

SavedState read_state(const PluginInfo& plugin, LV2_State_Retrieve_Function retrieve, LV2_State_Handle state,
                      const LV2_URID_Map& map, Features features) {
  const StateReader reader(retrieve, state, map);
  if (const auto format = reader.number(state_key::format); format && *format != state_key::format_number) {
    throw text::InputError("the saved state has format " + std::to_string(*format) + "; this Reedbar reads format " +
                           std::to_string(state_key::format_number));
  }
  SavedState saved{files_in(reader, plugin, features)};
  if (!plugin.is_effect()) {
    saved.overrides = overrides_in(reader.words(state_key::overrides, LV2_ATOM__String, max_overrides_bytes));
  }
  return saved;
}

}  // namespace reedbar::lv2
