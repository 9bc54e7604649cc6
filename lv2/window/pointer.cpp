#include "window/pointer.hpp"

#include <cmath>
#include <cstdlib>
#include <utility>

namespace reedbar::lv2::window {
namespace {

constexpr double pixels_per_travel = 200;
constexpr double travel_per_wheel_step = 0.02;
constexpr double fine_ratio = 0.1;
constexpr std::uint32_t double_click_ms = 400;
constexpr double double_click_pixels = 5;
constexpr double file_column_width = 230;

double speed(const PointerEvent& event) { return event.fine ? fine_ratio : 1; }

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
  move(event);
  const bool twice = last_press_ && event.time_ms - last_press_->time_ms < double_click_ms &&
                     std::hypot(event.at.x - last_press_->at.x, event.at.y - last_press_->at.y) < double_click_pixels;
  last_press_ = twice ? std::nullopt : std::optional(event);
  // The second half of a double click must not land on whatever a menu has just covered or uncovered.
  const bool after_menu = std::exchange(last_press_was_in_menu_, menu_.has_value());
  if (twice && (menu_ || after_menu)) return;
  if (const auto tile = panel_.layout().tile_at(event.at); tile && !menu_) panel_.select(*tile);
  if (menu_) {
    press_menu(*menu_, event.at);
  } else if (hovered_ != nullptr) {
    press_control(*hovered_, twice);
  } else if (panel_.layout().status.contains(event.at)) {
    panel_.dismiss_fault();
  }
}

void Pointer::press_control(const Control& control, bool twice) {
  const float value = panel_.value(control.row.param);
  if (control.shape == Shape::load_button) {
    if (!panel_.ask_host_for_file(control.asset)) {
      open_folder(control, starting_folder(panel_.last_file(control.asset)));
    }
  } else if (control.shape == Shape::reload_button) {
    if (!panel_.is_unused(control)) panel_.load(control.asset, panel_.last_file(control.asset));
  } else if (control.shape == Shape::clear_button) {
    if (!panel_.is_unused(control)) panel_.load(control.asset, "");
  } else if (control.shape == Shape::choice) {
    open_choices(control);
  } else if (panel_.is_switch(control)) {
    panel_.set(control, value >= 0.5F ? 0 : 1);
  } else if (twice) {
    panel_.set(control, panel_.default_of(control));
  } else {
    dragged_ = &control;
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
  if (owner.shape == Shape::choice) {
    panel_.set(owner, static_cast<float>(*cell->item));
  } else if (is_folder(path)) {
    open_folder(owner, path);
  } else {
    panel_.load(owner.asset, path);
  }
}

void Pointer::move(const PointerEvent& event) {
  if (dragged_ != nullptr) {
    drag(event);
  } else if (menu_) {
    panel_.damage(menu_->area());
  } else {
    hover(panel_.layout().control_at(event.at));
  }
  position_ = event.at;
}

void Pointer::drag(const PointerEvent& event) {
  const double pixels = (position_.y - event.at.y) + (event.at.x - position_.x);
  if (pixels == 0) return;
  fader_ = std::clamp(fader_ + pixels / pixels_per_travel * speed(event), 0.0, 1.0);
  panel_.move(dragged_->row.from_fader(static_cast<float>(fader_)));
}

void Pointer::release() {
  if (std::exchange(dragged_, nullptr) == nullptr) return;
  panel_.let_go();
  hover(panel_.layout().control_at(position_));
}

void Pointer::leave() {
  if (dragged_ == nullptr) hover(nullptr);
}

void Pointer::wheel(const PointerEvent& event, int steps) {
  move(event);
  if (menu_ || dragged_ != nullptr || hovered_ == nullptr || hovered_->is_button()) return;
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

void Pointer::open_choices(const Control& control) {
  std::vector<MenuItem> items;
  for (const std::string_view name : control.row.choices) {
    items.push_back({std::string(name), panel_.value(control.row.param) == static_cast<float>(items.size())});
  }
  show_menu(Menu("", std::move(items), control.body.width, control.body, panel_.layout().bounds), &control);
}

void Pointer::open_folder(const Control& control, const std::filesystem::path& folder) {
  const std::string heading = folder.has_filename() ? folder.filename() : folder;
  show_menu(Menu(heading, list_files(folder, extensions_of(control.asset), panel_.last_file(control.asset)),
                 file_column_width, control.body, panel_.layout().bounds),
            &control);
}

void Pointer::show_menu(std::optional<Menu> menu, const Control* owner) {
  menu_ = std::move(menu);
  menu_owner_ = owner;
  hover(nullptr);
  panel_.damage(panel_.layout().bounds);
}

}  // namespace reedbar::lv2::window
