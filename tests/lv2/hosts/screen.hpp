#pragma once

#include <string>
#include <vector>

#include "support/process.hpp"
#include "window/geometry.hpp"

namespace reedbar::test {

/// A private Xvfb, and a mouse on it. Failures throw.
class VirtualScreen {
 public:
  explicit VirtualScreen(const std::string& size = "1600x1000");

  ~VirtualScreen();

  const std::string& display() const { return display_; }
  std::string environment() const { return "DISPLAY=" + display_; }

  /// Runs xdotool, and returns what it printed.
  std::string xdotool(std::vector<std::string> arguments) const;

  /// Waits for a visible window with that title, and returns the innermost one's number.
  std::string window(const std::string& title) const;

  void point(const std::string& window, lv2::window::Point at) const;
  void click(const std::string& window, lv2::window::Point at, int button = 1) const;
  void drag(const std::string& window, lv2::window::Point from, int upwards) const;

 private:
  Process server_;
  std::string display_;
};

}  // namespace reedbar::test
