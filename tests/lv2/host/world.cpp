#include "lv2/host/world.hpp"

#include <deque>
#include <map>
#include <mutex>
#include <stdexcept>

#include "support/paths.hpp"

namespace reedbar::test {
namespace {

struct World {
  World() {
    LilvNode* bundle = lilv_new_file_uri(lilv, nullptr, bundle_path().c_str());
    lilv_world_load_bundle(lilv, bundle);
    lilv_node_free(bundle);
  }
  ~World() {
    for (const auto& [uri, node] : nodes) lilv_node_free(node);
    lilv_world_free(lilv);
  }

  LilvWorld* lilv = lilv_world_new();
  std::map<std::string, LilvNode*> nodes;
};

World& the_world() {
  static World instance;
  return instance;
}

std::mutex uris_mutex;
std::map<std::string, LV2_URID> ids;
std::deque<std::string> uris;

const char* unmap(LV2_URID_Unmap_Handle, LV2_URID id) {
  const std::lock_guard lock(uris_mutex);
  return uris.at(id - 1).c_str();
}

State checked(LilvState* state, const std::string& name) {
  if (state == nullptr) throw std::runtime_error("lilv cannot read the state " + name);
  return State(state);
}

}  // namespace

std::string bundle_path(const std::string& file) { return build_path("lv2/reedbar.lv2/" + file); }
LilvWorld* world() { return the_world().lilv; }

const LilvNode* node(const std::string& uri) {
  LilvNode*& known = the_world().nodes[uri];
  if (known == nullptr) known = lilv_new_uri(world(), uri.c_str());
  return known;
}

const LilvPlugin* find_plugin(const std::string& uri) {
  const LilvPlugin* plugin = lilv_plugins_get_by_uri(lilv_world_get_all_plugins(world()), node(uri));
  if (plugin == nullptr) throw std::runtime_error("the bundle has no " + uri);
  return plugin;
}

std::vector<std::string> strings(LilvNodes* nodes) {
  std::vector<std::string> all;
  LILV_FOREACH(nodes, i, nodes) all.emplace_back(lilv_node_as_string(lilv_nodes_get(nodes, i)));
  lilv_nodes_free(nodes);
  return all;
}

LV2_URID urid(const std::string& uri) {
  const std::lock_guard lock(uris_mutex);
  const auto [entry, is_new] = ids.try_emplace(uri, ids.size() + 1);
  if (is_new) uris.push_back(uri);
  return entry->second;
}

std::string uri_of(LV2_URID id) { return unmap(nullptr, id); }

LV2_URID_Map& urid_map() {
  static LV2_URID_Map map{nullptr, [](LV2_URID_Map_Handle, const char* uri) { return urid(uri); }};
  return map;
}

void write_state(const State& state, const std::string& folder) {
  LV2_URID_Unmap reverse{nullptr, unmap};
  if (lilv_state_save(world(), &urid_map(), &reverse, state.get(), nullptr, folder.c_str(), "state.ttl") != 0) {
    throw std::runtime_error("lilv cannot save a state in " + folder);
  }
}

State read_state(const std::string& folder) {
  return checked(lilv_state_new_from_file(world(), &urid_map(), nullptr, (folder + "/state.ttl").c_str()), folder);
}

State preset_state(const std::string& uri) {
  lilv_world_load_resource(world(), node(uri));
  return checked(lilv_state_new_from_world(world(), &urid_map(), node(uri)), uri);
}

}  // namespace reedbar::test
