// The C interface that hosts call, all on their window thread. No exception may cross it.

#include <lv2/log/logger.h>
#include <lv2/ui/ui.h>

#include <exception>
#include <string_view>

#include "host_features.hpp"
#include "window/x11_window.hpp"

namespace reedbar::lv2::window {
namespace {

/// One open window, and the host's side of its panel.
class Instance final : public Host {
 public:
  Instance(const PluginInfo& plugin, LV2_URID_Map& map, LV2UI_Write_Function write, LV2UI_Controller controller,
           Features features)
      : map_(map),
        write_(write),
        controller_(controller),
        touch_(feature<LV2UI_Touch>(features, LV2_UI__touch)),
        request_(feature<LV2UI_Request_Value>(features, LV2_UI__requestValue)),
        resize_(feature<LV2UI_Resize>(features, LV2_UI__resize)),
        event_transfer_(urid(map, LV2_ATOM__eventTransfer)),
        panel_(plugin, map, *this),
        window_(panel_, reinterpret_cast<X11Window::Id>(feature<void>(features, LV2_UI__parent)),
                scale_in(options_in(features)), title_in(options_in(features), plugin)) {
    report_size();
  }

  /// A key that the mouse holds must not ring on.
  void close() { panel_.lift_key(); }

  X11Window& window() { return window_; }

  void port_event(std::uint32_t port, std::uint32_t size, std::uint32_t format, const void* buffer) {
    const auto* atom = static_cast<const LV2_Atom*>(buffer);
    if (format == 0 && size == sizeof(float)) panel_.receive(port, read_unaligned<float>(buffer));
    if (format == event_transfer_ && size >= sizeof *atom && atom->size <= size - sizeof *atom) panel_.receive(*atom);
  }

  LV2_Options_Status set_options(const LV2_Options_Option* options) {
    const auto scale = scale_in(options);
    if (!scale) return LV2_OPTIONS_ERR_BAD_KEY;
    if (!(*scale > 0)) return LV2_OPTIONS_ERR_BAD_VALUE;
    window_.set_scale(*scale);
    report_size();
    return LV2_OPTIONS_SUCCESS;
  }

  void write(std::uint32_t port, float value) override { write_(controller_, port, sizeof value, 0, &value); }

  void send(std::uint32_t port, const Message& message) override {
    write_(controller_, port, static_cast<std::uint32_t>(message.size()), event_transfer_, message.data());
  }

  void touch(std::uint32_t port, bool held) override {
    if (touch_ != nullptr) touch_->touch(touch_->handle, port, held);
  }

  bool request_file(Asset asset) override {
    if (request_ == nullptr) return false;
    const auto status =
        request_->request(request_->handle, urid(map_, file_parameter(asset).uri), urid(map_, LV2_ATOM__Path), nullptr);
    return status == LV2UI_REQUEST_VALUE_SUCCESS || status == LV2UI_REQUEST_VALUE_BUSY;
  }

 private:
  static const LV2_Options_Option* options_in(Features features) {
    return feature<LV2_Options_Option>(features, LV2_OPTIONS__options);
  }

  std::optional<double> scale_in(const LV2_Options_Option* options) const {
    return number_in(find_option(options, urid(map_, LV2_UI__scaleFactor)), map_);
  }

  std::string title_in(const LV2_Options_Option* options, const PluginInfo& plugin) const {
    const auto* title = find_option(options, urid(map_, LV2_UI__windowTitle));
    if (title == nullptr || title->type != urid(map_, LV2_ATOM__String)) return std::string(plugin.name);
    const std::string_view bytes(static_cast<const char*>(title->value), title->size);
    return std::string(bytes.substr(0, bytes.find('\0')));
  }

  void report_size() const {
    if (resize_ != nullptr) resize_->ui_resize(resize_->handle, window_.width(), window_.height());
  }

  const LV2_URID_Map map_;
  const LV2UI_Write_Function write_;
  LV2UI_Controller controller_;
  const LV2UI_Touch* touch_;
  const LV2UI_Request_Value* request_;
  const LV2UI_Resize* resize_;
  const LV2_URID event_transfer_;
  Panel panel_;
  X11Window window_;
};

Instance& instance(LV2UI_Handle handle) { return *static_cast<Instance*>(handle); }

LV2UI_Handle instantiate(const LV2UI_Descriptor*, const char* plugin_uri, const char*, LV2UI_Write_Function write,
                         LV2UI_Controller controller, LV2UI_Widget* widget, Features features) {
  auto* map = feature<LV2_URID_Map>(features, LV2_URID__map);
  const PluginInfo* plugin = find_plugin(plugin_uri);
  if (map == nullptr || plugin == nullptr || write == nullptr) return nullptr;
  try {
    auto* opened = new Instance(*plugin, *map, write, controller, features);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): an X11 widget is its window's number.
    if (widget != nullptr) *widget = reinterpret_cast<LV2UI_Widget>(opened->window().id());
    return opened;
  } catch (const std::exception& error) {
    LV2_Log_Logger log{};
    lv2_log_logger_init(&log, map, feature<LV2_Log_Log>(features, LV2_LOG__log));
    lv2_log_error(&log, "Reedbar: %s\n", error.what());
    return nullptr;
  }
}

void port_event(LV2UI_Handle handle, std::uint32_t port, std::uint32_t size, std::uint32_t format, const void* buffer) {
  or_else(false, [&] { return instance(handle).port_event(port, size, format, buffer), true; });
}

void cleanup(LV2UI_Handle handle) {
  or_else(false, [&] { return instance(handle).close(), true; });
  delete &instance(handle);
}

constexpr LV2UI_Idle_Interface idle_interface{
    [](LV2UI_Handle handle) { return or_else(1, [&] { return instance(handle).window().update() ? 0 : 1; }); }};

constexpr LV2UI_Show_Interface show_interface{
    .show = [](LV2UI_Handle handle) { return instance(handle).window().show(), 0; },
    .hide = [](LV2UI_Handle handle) { return instance(handle).window().hide(), 0; }};

constexpr LV2_Options_Interface options_interface{
    .get = [](LV2_Handle, LV2_Options_Option*) -> std::uint32_t { return LV2_OPTIONS_ERR_BAD_KEY; },
    .set = [](LV2_Handle handle, const LV2_Options_Option* options) -> std::uint32_t {
      return instance(handle).set_options(options);
    }};

const void* extension_data(const char* uri) {
  if (std::string_view(uri) == LV2_UI__idleInterface) return &idle_interface;
  if (std::string_view(uri) == LV2_UI__showInterface) return &show_interface;
  return std::string_view(uri) == LV2_OPTIONS__interface ? &options_interface : nullptr;
}

constexpr LV2UI_Descriptor descriptor{window_uri, instantiate, cleanup, port_event, extension_data};

}  // namespace
}  // namespace reedbar::lv2::window

LV2_SYMBOL_EXPORT const LV2UI_Descriptor* lv2ui_descriptor(std::uint32_t index) {
  return index == 0 ? &reedbar::lv2::window::descriptor : nullptr;
}
