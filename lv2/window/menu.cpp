#include "window/menu.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "text/file_name.hpp"
#include "text/words.hpp"

namespace reedbar::lv2::window {
namespace {

constexpr double row_height = 26, menu_padding = 6, window_margin = 8;
constexpr std::size_t most_rows = 12;
constexpr std::size_t most_folder_entries = 20000;  // Listing blocks the host's own window.

std::size_t how_many_fit(double room, double size) { return static_cast<std::size_t>(std::max(room / size, 1.0)); }
std::size_t divided_up(std::size_t count, std::size_t parts) {
  return std::max<std::size_t>((count + parts - 1) / parts, 1);
}

}  // namespace

Menu::Menu(std::string heading, std::vector<MenuItem> items, double column_width, const Rect& anchor,
           const Rect& window)
    : heading_(std::move(heading)), items_(std::move(items)), column_width_(column_width) {
  const Rect room = window.inset(window_margin);
  const std::size_t fitting_rows =
      std::min(how_many_fit(room.height - heading_height() - 2 * menu_padding, row_height), most_rows);
  columns_ =
      std::min(divided_up(items_.size(), fitting_rows), how_many_fit(room.width - 2 * menu_padding, column_width));
  rows_ = std::min(divided_up(items_.size(), columns_), fitting_rows);
  area_.width = static_cast<double>(columns_) * column_width + 2 * menu_padding;
  area_.height = static_cast<double>(rows_) * row_height + heading_height() + 2 * menu_padding;
  area_.x = std::round(std::max(std::min(anchor.x, room.right() - area_.width), room.x));
  area_.y = std::round(std::max(std::min(anchor.bottom() + 4, room.bottom() - area_.height), room.y));
}

double Menu::heading_height() const { return heading_.empty() ? 0 : row_height; }

Rect Menu::heading_area() const {
  return {area_.x + menu_padding, area_.y + menu_padding, area_.width - 2 * menu_padding, heading_height()};
}

std::size_t Menu::items_per_page() const {
  return items_.size() <= rows_ * columns_ ? items_.size() : rows_ * columns_ - 1;
}

std::vector<Menu::Cell> Menu::cells() const {
  const auto place = [&](std::size_t index) {
    const std::size_t column = index / rows_, row = index % rows_;
    return Rect{area_.x + menu_padding + static_cast<double>(column) * column_width_,
                heading_area().bottom() + static_cast<double>(row) * row_height, column_width_, row_height};
  };
  std::vector<Cell> cells;
  for (std::size_t i = 0; i < items_per_page() && first_ + i < items_.size(); ++i) {
    cells.push_back({place(i), first_ + i});
  }
  if (items_per_page() < items_.size()) cells.push_back({place(items_per_page()), std::nullopt});
  return cells;
}

std::optional<Menu::Cell> Menu::cell_at(Point point) const {
  for (const Cell& cell : cells()) {
    if (cell.area.contains(point)) return cell;
  }
  return std::nullopt;
}

void Menu::turn_page() { first_ = first_ + items_per_page() < items_.size() ? first_ + items_per_page() : 0; }

std::vector<MenuItem> list_files(const std::filesystem::path& folder, std::string_view extensions,
                                 const std::filesystem::path& current) {
  std::vector<MenuItem> items;
  std::error_code error, ignored;
  std::filesystem::directory_iterator entry(folder, error);
  for (std::size_t seen = 0; !error && entry != end(entry) && seen < most_folder_entries;
       entry.increment(error), ++seen) {
    const std::string name = entry->path().filename();
    const bool is_folder = entry->is_directory(ignored);
    if (name.starts_with('.') || !(is_folder || !text::extension_among(name, extensions).empty())) continue;
    items.push_back({is_folder ? name + '/' : name, entry->path() == current, entry->path()});
  }
  std::ranges::sort(items, {}, [](const MenuItem& item) {
    return std::pair(!item.label.ends_with('/'), text::lower_case(item.label));
  });
  if (folder.has_relative_path()) items.insert(items.begin(), {"../", false, folder.parent_path()});
  return items;
}

}  // namespace reedbar::lv2::window
