#include "plugin/circuit_source.hpp"

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "catalogue.hpp"
#include "circuit/netlist/netlist.hpp"
#include "messages.hpp"
#include "text/decode.hpp"
#include "text/input_error.hpp"

namespace reedbar::lv2 {
namespace {

constexpr std::int32_t state_format = 1;
constexpr const char* format_key = "urn:reedbar:state:format";
constexpr const char* netlist_key = "urn:reedbar:state:netlist";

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

  [[noreturn]] static void refuse(const char* key, const std::string& cause) {
    throw text::InputError(std::string("the saved state is damaged: ") + key + ' ' + cause);
  }

 private:
  LV2_State_Retrieve_Function retrieve_;
  LV2_State_Handle state_;
  const LV2_URID_Map& map_;
};

}  // namespace

std::string CircuitSource::file_name() const { return path.substr(path.rfind('/') + 1); }

std::string read_netlist_file(const CircuitSource& source) {
  const auto refusal = [&](const std::string& cause) { return text::InputError({source.file_name()}, cause); };
  // A pipe or a device could hold the host's worker for ever.
  std::error_code error;
  if (!std::filesystem::is_regular_file(source.path, error)) {
    throw refusal("cannot read it: " + (error ? error.message() : "it is not a file"));
  }
  std::ifstream file(source.path, std::ios::binary);
  std::string bytes(circuit::max_netlist_bytes + 1, '\0');
  file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  if (!file.is_open() || file.bad()) throw refusal("cannot read it: " + std::generic_category().message(errno));
  bytes.resize(static_cast<std::size_t>(file.gcount()));
  if (bytes.size() > circuit::max_netlist_bytes) {
    throw refusal("it is larger than the limit of " + std::to_string(circuit::max_netlist_bytes >> 10) + " KiB");
  }
  return text::decode(bytes, source.file_name());
}

LV2_State_Status save_state(const CircuitSource& source, LV2_State_Store_Function store, LV2_State_Handle state,
                            const LV2_URID_Map& map, Features features) {
  LV2_State_Status status = LV2_STATE_SUCCESS;
  const auto put = [&](const char* key, const char* type, const void* value, std::size_t size) {
    const auto stored =
        store(state, urid(map, key), value, size, urid(map, type), LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE);
    if (stored != LV2_STATE_SUCCESS) status = stored;
  };
  put(format_key, LV2_ATOM__Int, &state_format, sizeof state_format);
  const std::string path = mapped(source.path, &LV2_State_Map_Path::abstract_path, features);
  if (!path.empty()) put(circuit_file_uri, LV2_ATOM__Path, path.c_str(), path.size() + 1);
  if (!source.netlist.empty()) put(netlist_key, LV2_ATOM__String, source.netlist.c_str(), source.netlist.size() + 1);
  return status;
}

std::optional<CircuitSource> read_state(LV2_State_Retrieve_Function retrieve, LV2_State_Handle state,
                                        const LV2_URID_Map& map, Features features) {
  const StateReader reader(retrieve, state, map);
  const auto format = reader.bytes(format_key, LV2_ATOM__Int, sizeof state_format);
  if (format) {
    if (format->size() != sizeof state_format) StateReader::refuse(format_key, "is cut short");
    if (const auto number = read_unaligned<std::int32_t>(format->data()); number != state_format) {
      throw text::InputError("the saved state has format " + std::to_string(number) + "; this Reedbar reads format " +
                             std::to_string(state_format));
    }
  }
  const std::string path = reader.words(circuit_file_uri, LV2_ATOM__Path, max_path_bytes);
  CircuitSource source{mapped(path, &LV2_State_Map_Path::absolute_path, features),
                       reader.words(netlist_key, LV2_ATOM__String, circuit::max_netlist_bytes)};
  if (!format && source.path.empty() && source.netlist.empty()) return std::nullopt;
  return source;
}

}  // namespace reedbar::lv2
