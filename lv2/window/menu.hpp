#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "window/geometry.hpp"

namespace reedbar::lv2::window {

struct MenuItem {
  std::string label;
  bool is_current = false;
  std::filesystem::path path = {};  // In a folder's listing, or of a library pedal.
  std::string_view hint = {};
};

/// A list that opens over the panel. It takes several columns, and then pages, to stay inside the window.
class Menu {
 public:
  struct Cell {
    Rect area;
    std::optional<std::size_t> item;  // Nothing for the cell that turns the page.
  };

  Menu(std::string heading, std::vector<MenuItem> items, double column_width, const Rect& anchor, const Rect& window);

  const std::string& heading() const { return heading_; }
  const std::vector<MenuItem>& items() const { return items_; }
  const Rect& area() const { return area_; }
  Rect heading_area() const;

  /// Those of the present page.
  std::vector<Cell> cells() const;
  std::optional<Cell> cell_at(Point point) const;
  void turn_page();

 private:
  double heading_height() const;
  std::size_t items_per_page() const;

  std::string heading_;
  std::vector<MenuItem> items_;
  double column_width_;
  std::size_t rows_, columns_;
  std::size_t first_ = 0;
  Rect area_;
};

/// The file chooser for hosts that have none: the way up, then the folders, then the files of one kind.
std::vector<MenuItem> list_files(const std::filesystem::path& folder, std::string_view extensions,
                                 const std::filesystem::path& current);

}  // namespace reedbar::lv2::window
