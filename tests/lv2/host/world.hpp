#pragma once

#include <lilv/lilv.h>
#include <lv2/urid/urid.h>

#include <memory>
#include <string>
#include <vector>

// The built bundle, as lilv sees it.
namespace reedbar::test {

inline const std::string piano_uri = "urn:reedbar:piano";
inline const std::string overdrive_uri = "urn:reedbar:overdrive";
inline const std::string tube_uri = "urn:reedbar:tube";
inline const std::string circuit_uri = "urn:reedbar:circuit";
inline const std::string circuit_file_uri = "urn:reedbar:parameter:circuit_file";

std::string bundle_path(const std::string& file = "");
LilvWorld* world();
const LilvPlugin* find_plugin(const std::string& uri);

/// It lasts as long as the world.
const LilvNode* node(const std::string& uri);

/// Frees the list.
std::vector<std::string> strings(LilvNodes* nodes);

/// Any thread.
LV2_URID_Map& urid_map();
LV2_URID urid(const std::string& uri);
std::string uri_of(LV2_URID id);

struct FreeState {
  void operator()(LilvState* state) const { lilv_state_free(state); }
};
using State = std::unique_ptr<LilvState, FreeState>;

/// As folder/state.ttl.
void write_state(const State& state, const std::string& folder);
State read_state(const std::string& folder);
State preset_state(const std::string& uri);

}  // namespace reedbar::test
