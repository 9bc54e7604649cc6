#include <lv2/atom/atom.h>
#include <lv2/state/state.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <map>
#include <string>
#include <vector>

#include "plugin/plugin.hpp"
#include "plugin/state_keys.hpp"
#include "text/words.hpp"

namespace {

using namespace reedbar;

LV2_URID map_uri(LV2_URID_Map_Handle, const char* uri) {
  static std::map<std::string, LV2_URID> ids;
  return ids.try_emplace(uri, ids.size() + 1).first->second;
}

struct Property {
  LV2_URID type;
  std::vector<char> bytes;  // Of the exact size, so that a read past it is seen.

  bool operator==(const Property&) const = default;
};
using State = std::map<LV2_URID, Property>;

const char* type_for(char letter) {
  if (letter == 'i') return LV2_ATOM__Int;
  if (letter == 'c') return LV2_ATOM__Chunk;
  return letter == 'p' ? LV2_ATOM__Path : LV2_ATOM__String;
}

/// Fields between bars are the format, the path, the netlist as release 1.0 saved it, and the netlist as bytes. Each
/// starts with a letter for its type.
State state_from(std::string_view input) {
  const std::string bytes_key = lv2::state_key::bytes(Asset::circuit);
  const std::array keys{lv2::state_key::format, lv2::file_parameter(Asset::circuit).uri, lv2::state_key::netlist,
                        bytes_key.c_str()};
  const auto fields = text::split(input, '|');
  State state;
  for (std::size_t i = 0; i < std::min(fields.size(), keys.size()); ++i) {
    if (fields[i].empty()) continue;
    const char* type = type_for(fields[i][0]);
    state[map_uri(nullptr, keys[i])] = {map_uri(nullptr, type), {fields[i].begin() + 1, fields[i].end()}};
  }
  return state;
}

const void* retrieve(LV2_State_Handle handle, LV2_URID key, std::size_t* size, std::uint32_t* type, std::uint32_t*) {
  const State& state = *static_cast<State*>(handle);
  const auto found = state.find(key);
  if (found == state.end()) return nullptr;
  *size = found->second.bytes.size();
  *type = found->second.type;
  return found->second.bytes.data();
}

LV2_State_Status store(LV2_State_Handle state, LV2_URID key, const void* value, std::size_t size, LV2_URID type,
                       std::uint32_t) {
  const auto* bytes = static_cast<const char*>(value);
  (*static_cast<State*>(state))[key] = {type, {bytes, bytes + size}};
  return LV2_STATE_SUCCESS;
}

}  // namespace

// Any state is refused or played with finite audio, and what is then saved restores to itself.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static LV2_URID_Map map{nullptr, map_uri};
  static LV2_Log_Log quiet{.vprintf = [](LV2_Log_Handle, LV2_URID, const char*, va_list) { return 0; }};
  static const lv2::PluginInfo& info = *lv2::find_plugin("urn:reedbar:circuit");
  static lv2::Plugin plugin(info, 44100, map, {.log = &quiet}, nullptr);
  // Every path leads to one that cannot exist, so the search opens no file.
  const auto nowhere = [](LV2_State_Map_Path_Handle, const char*) { return ::strdup("/dev/null/circuit.ped"); };
  LV2_State_Map_Path paths{nullptr, nowhere, nowhere};
  const LV2_Feature map_path{LV2_STATE__mapPath, &paths};
  const LV2_Feature* features[] = {&map_path, nullptr};

  State state = state_from({reinterpret_cast<const char*>(data), size});
  plugin.restore(retrieve, &state, features);
  std::array<float, 64> audio{0.1F, 1, -1, 0.3F};
  plugin.connect(2, audio.data());
  plugin.connect(3, audio.data());
  plugin.activate();
  plugin.run(audio.size());
  for (const float sample : audio) {
    if (!std::isfinite(sample)) std::abort();
  }

  State saved, saved_again;
  plugin.save(store, &saved, features);
  const auto source = lv2::read_state(info, retrieve, &saved, map, features);
  if (!source.files) std::abort();
  lv2::save_state(info, *source.files, source.overrides, store, &saved_again, map, features);
  if (saved != saved_again) std::abort();
  return 0;
}
