#pragma once

#include <lv2/state/state.h>

#include <optional>
#include <string>

#include "catalogue.hpp"
#include "host_features.hpp"
#include "patch/asset_file.hpp"
#include "plugin/overrides.hpp"

// What a host saves besides the ports. None of this is for the audio thread.
namespace reedbar::lv2 {

/// A project carries each file's bytes, so that it plays when the file has gone, or on another machine.
struct SavedFiles {
  PerAsset<std::string> paths;
  patch::AssetFiles assets;
};

struct SavedState {
  std::optional<SavedFiles> files;  // Nothing if the state has none of our keys, as with a factory preset.
  Overrides overrides = {};
};

LV2_State_Status save_state(const PluginInfo& plugin, const SavedFiles& files, const Overrides& overrides,
                            LV2_State_Store_Function store, LV2_State_Handle state, const LV2_URID_Map& map,
                            Features features);

/// Throws text::InputError.
SavedState read_state(const PluginInfo& plugin, LV2_State_Retrieve_Function retrieve, LV2_State_Handle state,
                      const LV2_URID_Map& map, Features features);

}  // namespace reedbar::lv2
