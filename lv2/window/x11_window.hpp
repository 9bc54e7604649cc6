#pragma once

#include <cairo.h>

#include <memory>
#include <optional>
#include <string>

#include "window/panel.hpp"
#include "window/pointer.hpp"

struct _XDisplay;
union _XEvent;

namespace reedbar::lv2::window {

/// Shows a panel, inside a host's window or on its own, scaled to whatever size it is given.
/// It has its own connection to the X server and takes keys only while a value is typed: the host needs them for its
/// shortcuts.
class X11Window {
 public:
  using Id = unsigned long;

  /// `parent` is 0 for a window of its own. Without a scale it follows the desktop's. Throws if there is no display.
  X11Window(Panel& panel, Id parent, std::optional<double> scale, const std::string& title);
  ~X11Window();
  X11Window(const X11Window&) = delete;
  X11Window& operator=(const X11Window&) = delete;

  Id id() const { return window_; }
  int width() const { return width_; }
  int height() const { return height_; }

  void show();
  void hide();
  void set_scale(double scale);

  /// Handles events and paints. False once the window has been closed.
  bool update();

 private:
  struct CloseDisplay {
    void operator()(_XDisplay* display) const;
  };

  void handle(const _XEvent& event);
  void ask_for_events(bool with_keys);
  void take_key(_XEvent event);
  void borrow_keys(bool wanted);
  void drop_gestures();
  void resize_buffer(int width, int height);
  void free_buffer();
  void repaint(const Rect& area);
  PointerEvent pointer_event(int x, int y, unsigned modifiers, unsigned long time_ms) const;

  Panel& panel_;
  Pointer pointer_;
  std::unique_ptr<_XDisplay, CloseDisplay> display_;
  Id window_ = 0, buffer_ = 0, close_request_ = 0;
  std::optional<Id> focus_before_typing_;
  cairo_surface_t* surface_ = nullptr;
  int width_ = 0, height_ = 0;
  Point origin_;
  double scale_ = 1;
  bool exposed_ = false;
  bool closed_ = false;
};

}  // namespace reedbar::lv2::window
