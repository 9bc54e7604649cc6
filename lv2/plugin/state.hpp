#pragma once

#include <lv2/state/state.h>

#include <optional>
#include <string>

#include "host_features.hpp"
#include "patch/asset_file.hpp"

// The user's files in a host's saved state. None of this is for the audio thread.
namespace reedbar::lv2 {

/// A project carries each file's bytes, so that it plays when the file has gone, or on another machine.
struct SavedFiles {
  PerAsset<std::string> paths;
  patch::AssetFiles assets;
};

LV2_State_Status save_state(const SavedFiles& files, LV2_State_Store_Function store, LV2_State_Handle state,
                            const LV2_URID_Map& map, Features features);

/// Nothing if the state has none of our keys, as with a factory preset. Throws text::InputError.
std::optional<SavedFiles> read_state(LV2_State_Retrieve_Function retrieve, LV2_State_Handle state,
                                     const LV2_URID_Map& map, Features features);

}  // namespace reedbar::lv2
