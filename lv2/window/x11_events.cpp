// What the mouse, the keys and the window manager tell the window.

#include <cstdint>
#include <optional>

#include "window/x11_window.hpp"

// Xlib's macros trample on ordinary names, so it comes last.
#include <X11/Xlib.h>
#include <X11/Xutil.h>
#include <X11/keysym.h>

namespace reedbar::lv2::window {

void X11Window::ask_for_events(bool with_keys) {
  constexpr long usual_events =
      ExposureMask | StructureNotifyMask | ButtonPressMask | ButtonReleaseMask | PointerMotionMask | LeaveWindowMask;
  XSelectInput(display_.get(), window_, with_keys ? usual_events | KeyPressMask | FocusChangeMask : usual_events);
}

void X11Window::drop_gestures() {
  pointer_.release();
  pointer_.typing().cancel();
  borrow_keys(false);
}

void X11Window::borrow_keys(bool wanted) {
  if (wanted == focus_before_typing_.has_value()) return;
  Display* const display = display_.get();
  Window focus = 0;
  int revert_to = 0;
  XGetInputFocus(display, &focus, &revert_to);
  ask_for_events(wanted);
  if (wanted || focus == window_) {
    XSetInputFocus(display, focus_before_typing_.value_or(window_), RevertToParent, CurrentTime);
  }
  focus_before_typing_ = wanted ? std::optional(focus) : std::nullopt;
}

void X11Window::take_key(XEvent event) {
  char letter = 0;
  KeySym key = 0;
  XLookupString(&event.xkey, &letter, 1, &key, nullptr);
  Typing& typing = pointer_.typing();
  switch (key) {
    case XK_Return:
    case XK_KP_Enter: typing.enter(); break;
    case XK_Escape: typing.cancel(); break;
    case XK_BackSpace: typing.erase(); break;
    default: typing.add(letter);
  }
}

PointerEvent X11Window::pointer_event(int x, int y, unsigned modifiers, unsigned long time_ms) const {
  return {{(x - origin_.x) / scale_, (y - origin_.y) / scale_},
          (modifiers & ShiftMask) != 0,
          static_cast<std::uint32_t>(time_ms)};
}

void X11Window::handle(const XEvent& event) {
  switch (event.type) {
    case Expose: exposed_ = true; break;
    case ConfigureNotify: resize_buffer(event.xconfigure.width, event.xconfigure.height); break;
    case ButtonPress: {
      const XButtonEvent& press = event.xbutton;
      const PointerEvent where = pointer_event(press.x, press.y, press.state, press.time);
      if (press.button == Button1) pointer_.press(where);
      if (press.button == Button4 || press.button == Button5) pointer_.wheel(where, press.button == Button4 ? 1 : -1);
      break;
    }
    case ButtonRelease:
      if (event.xbutton.button == Button1) pointer_.release();
      break;
    case MotionNotify:
      pointer_.move(pointer_event(event.xmotion.x, event.xmotion.y, event.xmotion.state, event.xmotion.time));
      break;
    case LeaveNotify: pointer_.leave(); break;
    case KeyPress: take_key(event); break;
    case FocusOut:
      // A window manager's passing grab, or the pointer's leaving, takes nothing away.
      if (event.xfocus.mode == NotifyNormal && event.xfocus.detail != NotifyPointer) pointer_.typing().cancel();
      break;
    case UnmapNotify: drop_gestures(); break;
    case ClientMessage: closed_ = closed_ || static_cast<Id>(event.xclient.data.l[0]) == close_request_; break;
    case DestroyNotify: closed_ = true; break;
    default: break;
  }
}

}  // namespace reedbar::lv2::window
