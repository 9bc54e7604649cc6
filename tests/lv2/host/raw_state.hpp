#pragma once

#include <lv2/atom/atom.h>
#include <lv2/state/state.h>

#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>

#include "lv2/host/instance.hpp"

// The state interface with no lilv in between, and with no features at all, as Ardour restores a preset.
namespace reedbar::test {

struct Property {
  std::string type;
  std::string bytes;
  std::uint32_t flags = 0;
};
using Properties = std::map<LV2_URID, Property>;

/// As Carla saves: over the keys that it already has, each of which keeps its type, and never a value of no bytes,
/// or a chunk of under three.
inline Properties save_raw(Instance& instance, Properties properties = {}) {
  const auto store = [](LV2_State_Handle all, LV2_URID key, const void* value, std::size_t size, LV2_URID type,
                        std::uint32_t flags) {
    if (size < (uri_of(type) == LV2_ATOM__Chunk ? 3U : 1U)) return LV2_STATE_ERR_NO_PROPERTY;
    Property& property = static_cast<Properties*>(all)->try_emplace(key, Property{uri_of(type)}).first->second;
    property.bytes.assign(static_cast<const char*>(value), size);
    property.flags = flags;
    return LV2_STATE_SUCCESS;
  };
  const auto status = instance.extension<LV2_State_Interface>(LV2_STATE__interface)
                          ->save(lilv_instance_get_handle(instance.lilv()), store, &properties, 0, nullptr);
  if (status != LV2_STATE_SUCCESS) throw std::runtime_error("save() failed");
  return properties;
}

inline LV2_State_Status restore_raw(Instance& instance, Properties properties) {
  const auto retrieve = [](LV2_State_Handle all, LV2_URID key, std::size_t* size, std::uint32_t* type,
                           std::uint32_t*) -> const void* {
    const auto& stored = *static_cast<Properties*>(all);
    const auto found = stored.find(key);
    if (found == stored.end()) return nullptr;
    *size = found->second.bytes.size();
    *type = urid(found->second.type);
    return found->second.bytes.data();
  };
  return instance.extension<LV2_State_Interface>(LV2_STATE__interface)
      ->restore(lilv_instance_get_handle(instance.lilv()), retrieve, &properties, 0, nullptr);
}

}  // namespace reedbar::test
