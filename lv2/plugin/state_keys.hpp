#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "engine/assets.hpp"

// The saved state's keys, but for the paths, whose keys are those of their parameters.
//
// Carla keeps any key that a later state leaves out, so every key is always written. Hosts refuse a value of no bytes
// and turn an empty path into the state's own, so two sets of bits say which values mean anything.
namespace reedbar::lv2::state_key {

inline constexpr std::int32_t format_number = 1;
inline constexpr const char* format = "urn:reedbar:state:format";
inline constexpr const char* contents = "urn:reedbar:state:contents";
inline constexpr const char* paths = "urn:reedbar:state:paths";
inline constexpr const char* overrides = "urn:reedbar:state:overrides";

/// Release 1.0 stored slot A's netlist here as text, some of which serd 0.30 cannot read back. It is now left empty.
inline constexpr const char* netlist = "urn:reedbar:state:netlist";

/// Stands for no bytes. Carla 2.5 fails an assertion as it encodes fewer than three.
inline constexpr std::string_view empty_chunk{"\0\0\0\0", 4};

inline std::string bytes(Asset asset) { return std::string("urn:reedbar:state:").append(asset_info(asset).id); }

/// A library pedal's name. As a path, the host would look for it on the disk.
inline std::string library(Asset slot) { return bytes(slot) + "_library"; }

constexpr std::int32_t bit(Asset asset) { return 1 << static_cast<int>(asset); }

}  // namespace reedbar::lv2::state_key
