// The C interface that hosts call. No exception may cross it.

#include <lv2/core/lv2.h>
#include <lv2/worker/worker.h>

#include <exception>
#include <string_view>
#include <vector>

#include "host_extensions.hpp"
#include "plugin/plugin.hpp"

namespace reedbar::lv2 {
namespace {

Plugin& plugin(LV2_Handle handle) { return *static_cast<Plugin*>(handle); }

LV2_Handle instantiate(const LV2_Descriptor* descriptor, double sample_rate, const char*, Features features) {
  auto* map = feature<LV2_URID_Map>(features, LV2_URID__map);
  LV2_Log_Logger log{};
  lv2_log_logger_init(&log, map, feature<LV2_Log_Log>(features, LV2_LOG__log));
  try {
    if (map != nullptr) return new Plugin(*find_plugin(descriptor->URI), sample_rate, *map, log, features);
    lv2_log_error(&log, "Reedbar: the host lacks the feature %s\n", LV2_URID__map);
  } catch (const std::exception& error) {
    lv2_log_error(&log, "Reedbar: %s\n", error.what());
  }
  return nullptr;
}

constexpr LV2_Options_Interface options_interface{
    .get = [](LV2_Handle, LV2_Options_Option*) -> std::uint32_t { return LV2_OPTIONS_ERR_BAD_KEY; },
    .set = [](LV2_Handle handle, const LV2_Options_Option* options) -> std::uint32_t {
      return or_else(LV2_OPTIONS_ERR_UNKNOWN, [&] { return plugin(handle).set_options(options); });
    }};

LV2_State_Status save(LV2_Handle handle, LV2_State_Store_Function store, LV2_State_Handle state, std::uint32_t,
                      Features features) {
  return or_else(LV2_STATE_ERR_UNKNOWN, [&] { return plugin(handle).save(store, state, features); });
}

LV2_State_Status restore(LV2_Handle handle, LV2_State_Retrieve_Function retrieve, LV2_State_Handle state, std::uint32_t,
                         Features features) {
  return or_else(LV2_STATE_ERR_UNKNOWN, [&] { return plugin(handle).restore(retrieve, state, features); });
}

constexpr LV2_State_Interface state_interface{save, restore};

LV2_Worker_Status work(LV2_Handle handle, LV2_Worker_Respond_Function, LV2_Worker_Respond_Handle, std::uint32_t size,
                       const void* request) {
  return or_else(LV2_WORKER_ERR_UNKNOWN, [&] {
    plugin(handle).work({static_cast<const char*>(request), size});
    return LV2_WORKER_SUCCESS;
  });
}

// Results come back through the PatchLink, so there is never a response.
constexpr LV2_Worker_Interface worker_interface{
    .work = work, .work_response = [](LV2_Handle, std::uint32_t, const void*) { return LV2_WORKER_SUCCESS; }};

const ProgramEntry* program_entry(LV2_Handle, std::uint32_t index) {
  return or_else<const ProgramEntry*>(nullptr, [&] {
    static const auto entries = [] {
      std::vector<ProgramEntry> all;
      for (const formats::Preset& preset : formats::factory_presets()) {
        all.push_back({0, static_cast<std::uint32_t>(all.size()), preset.name.c_str()});
      }
      return all;
    }();
    return index < entries.size() ? &entries[index] : nullptr;
  });
}

constexpr ProgramsInterface programs_interface{
    program_entry,
    [](LV2_Handle handle, std::uint32_t bank, std::uint32_t number) { plugin(handle).select_program(bank, number); }};

const void* plain_extensions(const char* uri) {
  return std::string_view(uri) == LV2_OPTIONS__interface ? &options_interface : nullptr;
}

const void* file_extensions(const char* uri) {
  if (std::string_view(uri) == LV2_STATE__interface) return &state_interface;
  if (std::string_view(uri) == LV2_WORKER__interface) return &worker_interface;
  return plain_extensions(uri);
}

const void* piano_extensions(const char* uri) {
  return std::string_view(uri) == programs_interface_uri ? &programs_interface : file_extensions(uri);
}

std::vector<LV2_Descriptor> make_descriptors() {
  std::vector<LV2_Descriptor> descriptors;
  for (const PluginInfo& info : plugins()) {
    descriptors.push_back({
        .URI = info.uri,
        .instantiate = instantiate,
        .connect_port = [](LV2_Handle handle, std::uint32_t port, void* data) { plugin(handle).connect(port, data); },
        .activate = [](LV2_Handle handle) { plugin(handle).activate(); },
        .run = [](LV2_Handle handle, std::uint32_t frames) { plugin(handle).run(frames); },
        .deactivate = [](LV2_Handle) {},
        .cleanup = [](LV2_Handle handle) { delete &plugin(handle); },
        .extension_data = !info.is_effect()  ? piano_extensions
                          : info.has_files() ? file_extensions
                                             : plain_extensions,
    });
  }
  return descriptors;
}

}  // namespace
}  // namespace reedbar::lv2

LV2_SYMBOL_EXPORT const LV2_Descriptor* lv2_descriptor(std::uint32_t index) {
  static const auto descriptors = reedbar::lv2::make_descriptors();
  return index < descriptors.size() ? &descriptors[index] : nullptr;
}
