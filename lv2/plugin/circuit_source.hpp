#pragma once

#include <lv2/state/state.h>

#include <optional>
#include <string>

#include "host_features.hpp"

// The user's circuit on disk and in a host's saved state. None of this is for the audio thread.
namespace reedbar::lv2 {

/// Both empty for no circuit.
struct CircuitSource {
  std::string path;
  std::string netlist;  // UTF-8. Saved with the session, so that it plays when the file has gone.

  /// For messages: the path without its folder.
  std::string file_name() const;
};

/// Throws text::InputError.
std::string read_netlist_file(const CircuitSource& source);

LV2_State_Status save_state(const CircuitSource& source, LV2_State_Store_Function store, LV2_State_Handle state,
                            const LV2_URID_Map& map, Features features);

/// Nothing if the state has none of our keys, as with a factory preset. Throws text::InputError.
std::optional<CircuitSource> read_state(LV2_State_Retrieve_Function retrieve, LV2_State_Handle state,
                                        const LV2_URID_Map& map, Features features);

}  // namespace reedbar::lv2
