#include "plugin/state.hpp"

#include <cstdint>
#include <cstdlib>
#include <memory>
#include <string_view>

#include "catalogue.hpp"
#include "messages.hpp"
#include "text/file_name.hpp"
#include "text/input_error.hpp"

namespace reedbar::lv2 {
namespace {

constexpr std::int32_t state_format = 1;
constexpr const char* format_key = "urn:reedbar:state:format";

// A bit for each asset that the state holds. Carla keeps the keys that a later state leaves out.
constexpr const char* contents_key = "urn:reedbar:state:contents";

/// Slot A's netlist is stored as text, as the first release stored it. The others are stored as they were read.
std::string bytes_key(Asset asset) {
  return std::string("urn:reedbar:state:").append(asset == Asset::circuit ? "netlist" : asset_info(asset).id);
}

constexpr std::int32_t asset_bit(Asset asset) { return 1 << static_cast<int>(asset); }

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

}  // namespace

LV2_State_Status save_state(const SavedFiles& files, LV2_State_Store_Function store, LV2_State_Handle state,
                            const LV2_URID_Map& map, Features features) {
  LV2_State_Status status = LV2_STATE_SUCCESS;
  const auto put = [&](const char* key, const char* type, const void* value, std::size_t size) {
    const auto stored =
        store(state, urid(map, key), value, size, urid(map, type), LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE);
    if (stored != LV2_STATE_SUCCESS) status = stored;
  };
  std::int32_t contents = 0;
  for (const Asset asset : all_assets) {
    if (const std::string path = mapped(files.paths[asset], &LV2_State_Map_Path::abstract_path, features);
        !path.empty()) {
      put(file_parameter(asset).uri, LV2_ATOM__Path, path.c_str(), path.size() + 1);
      contents |= asset_bit(asset);
    }
    const auto& bytes = files.assets[asset].bytes;
    if (!bytes || bytes->empty()) continue;
    const bool is_text = asset == Asset::circuit;
    put(bytes_key(asset).c_str(), is_text ? LV2_ATOM__String : LV2_ATOM__Chunk, bytes->c_str(),
        bytes->size() + (is_text ? 1 : 0));
    contents |= asset_bit(asset);
  }
  put(format_key, LV2_ATOM__Int, &state_format, sizeof state_format);
  put(contents_key, LV2_ATOM__Int, &contents, sizeof contents);
  return status;
}

std::optional<SavedFiles> read_state(LV2_State_Retrieve_Function retrieve, LV2_State_Handle state,
                                     const LV2_URID_Map& map, Features features) {
  const StateReader reader(retrieve, state, map);
  const auto format = reader.number(format_key);
  if (format && *format != state_format) {
    throw text::InputError("the saved state has format " + std::to_string(*format) + "; this Reedbar reads format " +
                           std::to_string(state_format));
  }
  const std::int32_t contents = reader.number(contents_key).value_or(~0);
  SavedFiles files;
  bool has_any = format.has_value();
  for (const Asset asset : all_assets) {
    if ((contents & asset_bit(asset)) == 0) continue;
    std::string& path = files.paths[asset];
    if (asset != Asset::mapping) {
      path = mapped(reader.words(file_parameter(asset).uri, LV2_ATOM__Path, max_path_bytes),
                    &LV2_State_Map_Path::absolute_path, features);
    }
    const std::string key = bytes_key(asset);
    const std::size_t limit = asset_info(asset).max_bytes;
    const std::string bytes = asset == Asset::circuit
                                  ? reader.words(key.c_str(), LV2_ATOM__String, limit)
                                  : std::string(reader.bytes(key.c_str(), LV2_ATOM__Chunk, limit).value_or(""));
    if (!bytes.empty()) files.assets[asset] = {text::file_name(path), std::make_shared<const std::string>(bytes)};
    has_any = has_any || !path.empty() || !bytes.empty();
  }
  return has_any ? std::optional(files) : std::nullopt;
}

}  // namespace reedbar::lv2
