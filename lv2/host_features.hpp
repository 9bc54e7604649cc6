#pragma once

#include <lv2/atom/atom.h>
#include <lv2/core/lv2.h>
#include <lv2/core/lv2_util.h>
#include <lv2/options/options.h>
#include <lv2/urid/urid.h>

#include <cstdint>
#include <cstring>
#include <exception>
#include <optional>

// What a host hands to a plugin or a window. None of this is for the audio thread.
namespace reedbar::lv2 {

using Features = const LV2_Feature* const*;

/// Null if the host lacks it.
template <class Data>
Data* feature(Features features, const char* uri) noexcept {
  return static_cast<Data*>(lv2_features_data(features, uri));
}

/// Keeps an exception from crossing into the host.
template <class Status, class Call>
Status or_else(Status failure, Call&& call) noexcept {
  try {
    return call();
  } catch (const std::exception&) {
    return failure;
  }
}

inline LV2_URID urid(const LV2_URID_Map& map, const char* uri) { return map.map(map.handle, uri); }

/// Reads a value from memory that may not be aligned for it.
template <class Value>
Value read_unaligned(const void* bytes) noexcept {
  Value value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

/// Null if the list, which may itself be null, has no such option.
inline const LV2_Options_Option* find_option(const LV2_Options_Option* options, LV2_URID key) noexcept {
  for (; options != nullptr && options->key != 0; ++options) {
    if (options->key == key && options->value != nullptr) return options;
  }
  return nullptr;
}

/// Hosts disagree on the type of a number.
inline std::optional<double> number_in(const LV2_Options_Option* option, const LV2_URID_Map& map) {
  const auto holds = [&](const char* type, std::uint32_t size) {
    return option != nullptr && option->type == urid(map, type) && option->size == size;
  };
  if (holds(LV2_ATOM__Float, sizeof(float))) return read_unaligned<float>(option->value);
  if (holds(LV2_ATOM__Double, sizeof(double))) return read_unaligned<double>(option->value);
  if (holds(LV2_ATOM__Int, sizeof(std::int32_t))) return read_unaligned<std::int32_t>(option->value);
  return std::nullopt;
}

}  // namespace reedbar::lv2
