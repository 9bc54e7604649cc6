#include "window/x11_window.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "text/numbers.hpp"
#include "window/paint.hpp"

// Xlib's macros trample on ordinary names, so it comes last.
#include <X11/Xlibint.h>
#include <X11/Xutil.h>
#include <cairo-xlib.h>
#undef min
#undef max

namespace reedbar::lv2::window {
namespace {

constexpr double smallest_scale = 0.6, largest_scale = 4;
constexpr double standard_dpi = 96;
constexpr double most_of_screen = 0.95;

double desktop_scale(Display* display) {
  const char* dpi = XGetDefault(display, "Xft", "dpi");
  return text::parse_number(dpi != nullptr ? dpi : "").value_or(standard_dpi) / standard_dpi;
}

int pixels(double length) { return static_cast<int>(std::lround(length)); }

// Some hosts destroy or hide the parent window first. Xlib's answer to the next request would be to end the host's
// process; its error handler is the host's to set, but this hook belongs to our connection alone.
void survive_lost_windows(Display* display) {
  for (const int error : {BadWindow, BadDrawable, BadMatch}) {
    XESetWireToError(display, error, [](Display*, XErrorEvent*, xError*) { return False; });
  }
}

Window create_window(Display* display, Window parent) {
  const int screen = XDefaultScreen(display);
  XSetWindowAttributes attributes{};
  attributes.colormap = XDefaultColormap(display, screen);  // With the border, it lets the parent have another visual.
  return XCreateWindow(display, parent != 0 ? parent : XRootWindow(display, screen), 0, 0, 1, 1, 0,
                       XDefaultDepth(display, screen), InputOutput, XDefaultVisual(display, screen),
                       CWColormap | CWBorderPixel, &attributes);
}

void set_title(Display* display, Window window, const std::string& title) {
  XStoreName(display, window, title.c_str());
  XChangeProperty(display, window, XInternAtom(display, "_NET_WM_NAME", False),
                  XInternAtom(display, "UTF8_STRING", False), 8, PropModeReplace,
                  reinterpret_cast<const unsigned char*>(title.data()), static_cast<int>(title.size()));
}

}  // namespace

void X11Window::CloseDisplay::operator()(Display* display) const { XCloseDisplay(display); }

X11Window::X11Window(Panel& panel, Id parent, std::optional<double> scale, const std::string& title)
    : panel_(panel), pointer_(panel), display_(XOpenDisplay(nullptr)) {
  Display* const display = display_.get();
  if (display == nullptr) throw std::runtime_error("cannot open the X display");
  survive_lost_windows(display);
  window_ = create_window(display, parent);
  ask_for_events(false);
  set_title(display, window_, title);
  close_request_ = XInternAtom(display, "WM_DELETE_WINDOW", False);
  XSetWMProtocols(display, window_, &close_request_, 1);
  set_scale(scale && *scale > 0 ? *scale : desktop_scale(display));
  if (parent != 0) show();
}

X11Window::~X11Window() {
  borrow_keys(false);
  free_buffer();
}

void X11Window::show() {
  closed_ = false;
  XMapRaised(display_.get(), window_);
  XSync(display_.get(), False);
}

void X11Window::hide() {
  drop_gestures();
  XUnmapWindow(display_.get(), window_);
  XSync(display_.get(), False);
}

void X11Window::set_scale(double scale) {
  Display* const display = display_.get();
  const Rect& bounds = panel_.layout().bounds;
  const double fitting = most_of_screen * std::min(XDisplayWidth(display, XDefaultScreen(display)) / bounds.width,
                                                   XDisplayHeight(display, XDefaultScreen(display)) / bounds.height);
  scale = std::clamp(std::min(scale, fitting), smallest_scale, largest_scale);
  XSizeHints hints{};
  hints.flags = PSize | PBaseSize | PMinSize;
  hints.width = hints.base_width = pixels(bounds.width * scale);
  hints.height = hints.base_height = pixels(bounds.height * scale);
  hints.min_width = pixels(bounds.width * smallest_scale);
  hints.min_height = pixels(bounds.height * smallest_scale);
  XSetWMNormalHints(display, window_, &hints);
  XResizeWindow(display, window_, hints.width, hints.height);
  resize_buffer(hints.width, hints.height);
  XSync(display, False);
}

void X11Window::free_buffer() {
  if (surface_ == nullptr) return;
  cairo_surface_finish(surface_);
  cairo_surface_destroy(std::exchange(surface_, nullptr));
  XFreePixmap(display_.get(), buffer_);
}

void X11Window::resize_buffer(int width, int height) {
  if (width == width_ && height == height_) return;
  free_buffer();
  Display* const display = display_.get();
  const int screen = XDefaultScreen(display);
  width_ = width;
  height_ = height;
  buffer_ = XCreatePixmap(display, XRootWindow(display, screen), width, height, XDefaultDepth(display, screen));
  surface_ = cairo_xlib_surface_create(display, buffer_, XDefaultVisual(display, screen), width, height);
  const Rect& bounds = panel_.layout().bounds;
  scale_ = std::min(width / bounds.width, height / bounds.height);
  origin_ = {std::floor((width - bounds.width * scale_) / 2), std::floor((height - bounds.height * scale_) / 2)};
  panel_.damage({-origin_.x / scale_, -origin_.y / scale_, width / scale_, height / scale_});
  exposed_ = true;
}

bool X11Window::update() {
  Display* const display = display_.get();
  while (XPending(display) > 0) {
    XEvent event;
    XNextEvent(display, &event);
    handle(event);
  }
  if (closed_) {
    drop_gestures();
    return false;
  }
  borrow_keys(pointer_.typing().knob() != nullptr);
  if (const Rect damage = panel_.take_damage(); !damage.is_empty()) repaint(damage);
  if (std::exchange(exposed_, false)) {
    XCopyArea(display, buffer_, window_, XDefaultGC(display, XDefaultScreen(display)), 0, 0, width_, height_, 0, 0);
  }
  XFlush(display);
  return true;
}

// The clip follows whole pixels, or its edges would show as seams.
void X11Window::repaint(const Rect& area) {
  const int left = pixels(origin_.x + area.x * scale_) - 1, top = pixels(origin_.y + area.y * scale_) - 1;
  const int width = pixels(area.width * scale_) + 3, height = pixels(area.height * scale_) + 3;
  {
    Canvas canvas(surface_);
    canvas.clip(
        {static_cast<double>(left), static_cast<double>(top), static_cast<double>(width), static_cast<double>(height)});
    canvas.zoom(origin_, scale_);
    paint(canvas, panel_, pointer_, area.inset(-4 / scale_));
  }
  cairo_surface_flush(surface_);
  Display* const display = display_.get();
  XCopyArea(display, buffer_, window_, XDefaultGC(display, XDefaultScreen(display)), left, top, width, height, left,
            top);
}

}  // namespace reedbar::lv2::window
