#include "window/pointer.hpp"

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <utility>

#include "window/choices.hpp"
#include "window/keyboard.hpp"

namespace reedbar::lv2::window {
namespace {

constexpr double pixels_per_travel = 200;
constexpr double travel_per_wheel_step = 0.02;
constexpr double fine_ratio = 0.1;
constexpr std::uint32_t double_click_ms = 400;
constexpr double click_pixels = 5;

double speed(const PointerEvent& event) { return event.fine ? fine_ratio : 1; }

bool is_near(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y) < click_pixels; }

bool is_folder(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_directory(path, ignored);
}

std::filesystem::path starting_folder(const std::filesystem::path& last_file) {
  if (is_folder(last_file.parent_path())) return last_file.parent_path();
  const char* home = std::getenv("HOME");
  return home != nullptr && is_folder(home) ? home : "/";
}

}  // namespace

void Pointer::press(const PointerEvent& event) {
  release();  // In case its event was lost.
  move(event);
  if (const Control* knob = typing_.knob()) {
    if (knob->reading_area().contains(event.at)) return;
    typing_.enter();
    typing_.cancel();
  }
  const bool twice =
      last_press_ && event.time_ms - last_press_->time_ms < double_click_ms && is_near(event.at, last_press_->at);
  last_press_ = twice ? std::nullopt : std::optional(event);
  // The second half of a double click must not land on whatever a menu has just covered or uncovered.
  const bool after_menu = std::exchange(last_press_was_in_menu_, menu_.has_value());
  if (twice && (menu_ || after_menu)) return;
  if (const auto tile = panel_.layout().tile_at(event.at); tile && !menu_) panel_.select(*tile);
  if (menu_) {
    press_menu(*menu_, event.at);
  } else if (hovered_ != nullptr) {
    press_control(*hovered_, twice);
  } else if (panel_.layout().keyboard.contains(event.at)) {
    on_keyboard_ = true;
    play_key(event.at);
  } else if (panel_.layout().status.contains(event.at)) {
    panel_.dismiss_fault();
  }
}

void Pointer::press_control(const Control& control, bool twice) {
  const float value = panel_.value(control.row.param);
  if (control.shape == Shape::load_button) {
    if (!panel_.ask_host_for_file(control.asset)) {
      show_menu(folder_menu(panel_, control, starting_folder(panel_.last_file(control.asset))), &control);
    }
  } else if (control.shape == Shape::reload_button) {
    if (!panel_.is_unused(control)) panel_.load(control.asset, panel_.last_file(control.asset));
  } else if (control.shape == Shape::clear_button) {
    if (!panel_.is_unused(control)) panel_.load(control.asset, "");
  } else if (control.shape == Shape::preset_button) {
    show_menu(preset_menu(panel_, control), &control);
  } else if (control.is_in_preset_bar()) {
    panel_.step_preset(control.shape == Shape::next_button ? 1 : -1);
  } else if (control.shape == Shape::choice) {
    show_menu(choice_menu(panel_, control), &control);
  } else if (panel_.is_switch(control)) {
    panel_.set(control, value >= 0.5F ? 0 : 1);
  } else if (twice) {
    panel_.set(control, panel_.default_of(control));
  } else {
    dragged_ = &control;
    if (control.reading_area().contains(position_) && !panel_.is_unused(control)) press_on_reading_ = position_;
    fader_ = control.row.to_fader(value);
    panel_.hold(control);
  }
}

void Pointer::press_menu(Menu& menu, Point at) {
  const Control& owner = *menu_owner_;
  const auto cell = menu.cell_at(at);
  if (!cell) {
    if (!menu.area().contains(at)) show_menu(std::nullopt, nullptr);
    return;
  }
  if (!cell->item) {
    last_press_.reset();
    menu.turn_page();
    return panel_.damage(menu.area());
  }
  const std::filesystem::path path = menu.items()[*cell->item].path;
  show_menu(std::nullopt, nullptr);
  if (owner.shape == Shape::preset_button) {
    panel_.choose_preset(*cell->item);
  } else if (path.empty()) {
    panel_.set(owner, static_cast<float>(*cell->item));
  } else if (owner.shape == Shape::choice) {
    panel_.load(asset_chosen_by(owner.row.param).value_or(Asset::circuit), path);
  } else if (is_folder(path)) {
    show_menu(folder_menu(panel_, owner, path), &owner);
  } else {
    panel_.load(owner.asset, path);
  }
}

void Pointer::move(const PointerEvent& event) {
  if (dragged_ != nullptr) {
    drag(event);
    if (press_on_reading_) return;
  } else if (on_keyboard_) {
    play_key(event.at);
  } else if (menu_) {
    panel_.damage(menu_->area());
    panel_.damage(panel_.layout().status);
  } else {
    hover(panel_.layout().control_at(event.at));
  }
  position_ = event.at;
}

void Pointer::play_key(Point at) {
  const Rect& board = panel_.layout().keyboard;
  const auto key = key_at(board, at);
  if (!key) return panel_.lift_key();
  if (key != panel_.struck_key()) panel_.strike(*key, velocity_at(key_area(board, *key), at));
}

void Pointer::drag(const PointerEvent& event) {
  // A hand is never quite still in a click.
  if (press_on_reading_ && is_near(*press_on_reading_, event.at)) return;
  press_on_reading_.reset();
  const double pixels = (position_.y - event.at.y) + (event.at.x - position_.x);
  if (pixels == 0) return;
  fader_ = std::clamp(fader_ + pixels / pixels_per_travel * speed(event), 0.0, 1.0);
  panel_.move(dragged_->row.from_fader(static_cast<float>(fader_)));
}

void Pointer::release() {
  if (std::exchange(on_keyboard_, false)) panel_.lift_key();
  const Control* knob = std::exchange(dragged_, nullptr);
  if (knob == nullptr) return;
  panel_.let_go();
  if (std::exchange(press_on_reading_, std::nullopt)) typing_.begin(*knob);
  hover(panel_.layout().control_at(position_));
}

void Pointer::leave() {
  if (dragged_ == nullptr) hover(nullptr);
}

void Pointer::wheel(const PointerEvent& event, int steps) {
  move(event);
  if (menu_ || dragged_ != nullptr || hovered_ == nullptr) return;
  if (hovered_->shape == Shape::preset_button) panel_.step_preset(-steps);
  if (hovered_->is_button()) return;
  const Parameter& row = hovered_->row;
  const float value = panel_.value(row.param);
  if (row.kind == Kind::continuous && !panel_.is_switch(*hovered_)) {
    const double travel = steps * travel_per_wheel_step * speed(event);
    panel_.set(*hovered_, row.from_fader(row.to_fader(value) + static_cast<float>(travel)));
  } else {
    // A list runs downwards.
    panel_.set(*hovered_, value + static_cast<float>(row.kind == Kind::choice ? -steps : steps));
  }
}

void Pointer::hover(const Control* control) {
  if (control == hovered_) return;
  for (const Control* changed : {control, std::exchange(hovered_, control)}) {
    if (changed != nullptr) panel_.damage(changed->area);
  }
  panel_.damage(panel_.layout().status);
}

void Pointer::show_menu(std::optional<Menu> menu, const Control* owner) {
  menu_ = std::move(menu);
  menu_owner_ = owner;
  hover(nullptr);
  panel_.damage(panel_.layout().bounds);
}

}  // namespace reedbar::lv2::window
