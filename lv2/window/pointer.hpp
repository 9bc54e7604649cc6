#pragma once

#include <cstdint>
#include <optional>

#include "window/menu.hpp"
#include "window/panel.hpp"
#include "window/typing.hpp"

namespace reedbar::lv2::window {

struct PointerEvent {
  Point at;
  bool fine = false;  // Shift is down.
  std::uint32_t time_ms = 0;
};

/// Turns what the mouse does into changes of the panel.
class Pointer {
 public:
  explicit Pointer(Panel& panel) : panel_(panel), typing_(panel) {}

  void press(const PointerEvent& event);
  void move(const PointerEvent& event);
  void release();
  void leave();

  /// `steps` is positive for a turn away from the player.
  void wheel(const PointerEvent& event, int steps);

  Point position() const { return position_; }
  const Control* hovered() const { return hovered_; }
  const std::optional<Menu>& menu() const { return menu_; }
  Typing& typing() { return typing_; }
  const Typing& typing() const { return typing_; }

 private:
  void press_control(const Control& control, bool twice);
  void press_menu(Menu& menu, Point at);
  void drag(const PointerEvent& event);
  void hover(const Control* control);
  void play_key(Point at);
  void show_menu(std::optional<Menu> menu, const Control* owner);

  Panel& panel_;
  Typing typing_;
  Point position_;
  const Control* hovered_ = nullptr;

  const Control* dragged_ = nullptr;
  double fader_ = 0;                       // Unrounded, so that slow drags add up to whole steps.
  std::optional<Point> press_on_reading_;  // Until the press becomes a drag.
  bool on_keyboard_ = false;

  std::optional<PointerEvent> last_press_;  // While it may still become a double click.
  bool last_press_was_in_menu_ = false;

  std::optional<Menu> menu_;
  const Control* menu_owner_ = nullptr;
};

}  // namespace reedbar::lv2::window
