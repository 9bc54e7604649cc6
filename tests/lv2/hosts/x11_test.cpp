// The window's binary on a real X server, in a host of our own that does what jalv does not.

#include <dlfcn.h>
#include <lv2/atom/atom.h>
#include <lv2/ui/ui.h>

#include <cstdlib>
#include <map>

#include "lv2/host/instance.hpp"
#include "lv2/hosts/screen.hpp"
#include "support/catch.hpp"
#include "window/layout.hpp"

// Xlib's macros trample on ordinary names, so it comes last.
#include <X11/Xlib.h>
#include <X11/Xutil.h>

using namespace reedbar;
using namespace reedbar::test;

namespace {

const lv2::window::Layout layout(*lv2::find_plugin(overdrive_uri));
const lv2::window::Control& drive = *layout.control_of(Param::drive_gain);

const LV2UI_Descriptor& window_descriptor() {
  static void* const library = ::dlopen(bundle_path("reedbar_window.so").c_str(), RTLD_NOW);
  if (library == nullptr) throw std::runtime_error(::dlerror());
  return *reinterpret_cast<LV2UI_DescriptorFunction>(::dlsym(library, "lv2ui_descriptor"))(0);
}

template <class Interface>
const Interface& extension(const char* uri) {
  return *static_cast<const Interface*>(window_descriptor().extension_data(uri));
}

struct WindowHost {
  WindowHost() { ::setenv("DISPLAY", screen.display().c_str(), 1); }
  ~WindowHost() {
    if (handle != nullptr) window_descriptor().cleanup(handle);
    XCloseDisplay(display);
  }

  void open(float scale, Window parent = 0) {
    const LV2_Options_Option options[] = {
        {LV2_OPTIONS_INSTANCE, 0, urid(LV2_UI__scaleFactor), sizeof scale, urid(LV2_ATOM__Float), &scale}, {}};
    // NOLINTNEXTLINE(performance-no-int-to-ptr): an X11 widget is its window's number.
    const LV2_Feature embed{LV2_UI__parent, reinterpret_cast<void*>(parent)};
    const LV2_Feature map{LV2_URID__map, &urid_map()},
        settings{LV2_OPTIONS__options, const_cast<LV2_Options_Option*>(options)};
    const LV2_Feature* features[] = {&map, &settings, parent != 0 ? &embed : nullptr, nullptr};
    const auto write = [](LV2UI_Controller self, std::uint32_t port, std::uint32_t, std::uint32_t, const void* value) {
      static_cast<WindowHost*>(self)->ports[port] = *static_cast<const float*>(value);
    };
    LV2UI_Widget widget = nullptr;
    handle = window_descriptor().instantiate(&window_descriptor(), overdrive_uri.c_str(), bundle_path().c_str(), write,
                                             this, &widget, features);
    window = reinterpret_cast<Window>(widget);
    if (handle != nullptr && parent == 0) extension<LV2UI_Show_Interface>(LV2_UI__showInterface).show(handle);
  }

  int idle() const { return extension<LV2UI_Idle_Interface>(LV2_UI__idleInterface).idle(handle); }
  bool drive_becomes(double value) {
    return eventually([&] { return idle() == 0 && std::abs(ports[drive.port] - value) < 1e-3; });
  }
  XWindowAttributes attributes() const {
    XWindowAttributes found{};
    XGetWindowAttributes(display, window, &found);
    return found;
  }
  unsigned long pixel(lv2::window::Point at) const {
    XImage* image =
        XGetImage(display, window, static_cast<int>(at.x), static_cast<int>(at.y), 1, 1, AllPlanes, ZPixmap);
    const unsigned long colour = XGetPixel(image, 0, 0) & 0xFFFFFF;
    XDestroyImage(image);
    return colour;
  }

  VirtualScreen screen;
  Display* display = XOpenDisplay(screen.display().c_str());
  LV2UI_Handle handle = nullptr;
  Window window = 0;
  std::map<std::uint32_t, float> ports;
};

}  // namespace

TEST_CASE_METHOD(WindowHost, "The window follows the host's scale factor, under the mouse too", "[window]") {
  open(2);
  CHECK(attributes().width == 2 * layout.bounds.width);
  const std::string id = std::to_string(window);
  const lv2::window::Point knob{2 * drive.body.centre().x, 2 * drive.body.centre().y};
  screen.drag(id, knob, 100);
  CHECK(drive_becomes(0.75));
  screen.xdotool({"keydown", "shift"});
  screen.click(id, knob, 5);
  screen.xdotool({"keyup", "shift"});
  CHECK(drive_becomes(0.748));
  screen.xdotool({"mousemove_relative", "20", "0", "click", "--repeat", "2", "--delay", "1", "1"});
  CHECK(drive_becomes(0.5));
}

TEST_CASE_METHOD(WindowHost, "An embedded window borrows the keys while a value is typed, and only then", "[window]") {
  const Window parent = XCreateSimpleWindow(display, XDefaultRootWindow(display), 0, 0, 600, 400, 0, 0, 0);
  XSelectInput(display, parent, KeyPressMask);
  XMapWindow(display, parent);
  XSetInputFocus(display, parent, RevertToParent, CurrentTime);
  XSync(display, False);
  open(1, parent);
  const auto focus_goes_to = [&](Window wanted) {
    return eventually([&] {
      Window focus = 0;
      int revert_to = 0;
      return idle() == 0 && XGetInputFocus(display, &focus, &revert_to) != 0 && focus == wanted;
    });
  };
  const auto host_has_key = [&] {
    XEvent event;
    XSync(display, False);
    return XCheckTypedEvent(display, KeyPress, &event) == True;
  };
  screen.click(std::to_string(window), drive.reading_area().centre());
  REQUIRE(focus_goes_to(window));
  screen.xdotool({"key", "8", "7", "BackSpace", "2", "comma", "5", "Return"});
  CHECK(drive_becomes(0.825));
  CHECK(focus_goes_to(parent));
  CHECK(!host_has_key());
  screen.xdotool({"key", "space"});
  CHECK(eventually(host_has_key));
}

TEST_CASE_METHOD(WindowHost, "The meter lights as the host sends levels", "[window]") {
  open(1);
  const lv2::window::Point first_segment{layout.meter.x + 72, layout.meter.centre().y};
  CHECK(eventually([&] { return idle() == 0 && pixel(first_segment) == 0x2a2723; }));
  const float level_db = -20;
  window_descriptor().port_event(handle, 3, sizeof level_db, 0, &level_db);
  CHECK(eventually([&] { return idle() == 0 && pixel(first_segment) == 0x8fc98a; }));
}

TEST_CASE_METHOD(WindowHost, "A window of its own can be closed, hidden and shown again", "[window]") {
  open(1);
  XEvent close{.xclient = {.type = ClientMessage,
                           .window = window,
                           .message_type = XInternAtom(display, "WM_PROTOCOLS", False),
                           .format = 32}};
  close.xclient.data.l[0] = static_cast<long>(XInternAtom(display, "WM_DELETE_WINDOW", False));
  XSendEvent(display, window, False, NoEventMask, &close);
  XFlush(display);
  CHECK(eventually([&] { return idle() != 0; }));
  const auto& visibility = extension<LV2UI_Show_Interface>(LV2_UI__showInterface);
  visibility.hide(handle);
  CHECK(attributes().map_state == IsUnmapped);
  visibility.show(handle);
  CHECK(attributes().map_state == IsViewable);
  CHECK(idle() == 0);
}

TEST_CASE_METHOD(WindowHost, "A host that destroys the parent window first is not ended by an X error", "[window]") {
  const Window parent = XCreateSimpleWindow(display, XDefaultRootWindow(display), 0, 0, 600, 400, 0, 0, 0);
  XSync(display, False);
  open(1, parent);
  CHECK(idle() == 0);
  XDestroyWindow(display, parent);
  XSync(display, False);
  extension<LV2UI_Show_Interface>(LV2_UI__showInterface).hide(handle);
  CHECK(eventually([&] { return idle() != 0; }));
}

TEST_CASE_METHOD(WindowHost, "The scale can change later, as far as the screen has room", "[window]") {
  open(1);
  const float scale = 8;
  const LV2_Options_Option options[] = {
      {LV2_OPTIONS_INSTANCE, 0, urid(LV2_UI__scaleFactor), sizeof scale, urid(LV2_ATOM__Float), &scale}, {}};
  CHECK(extension<LV2_Options_Interface>(LV2_OPTIONS__interface).set(handle, options) == LV2_OPTIONS_SUCCESS);
  CHECK((attributes().width <= 1600 && attributes().width > 1400));
}

TEST_CASE_METHOD(WindowHost, "Without a display the window declines to open", "[window]") {
  ::unsetenv("DISPLAY");
  open(1);
  CHECK(handle == nullptr);
}
