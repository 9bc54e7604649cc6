#include "lv2/hosts/screen.hpp"

#include <csignal>
#include <stdexcept>

#include "text/numbers.hpp"
#include "text/words.hpp"

namespace reedbar::test {

VirtualScreen::VirtualScreen(const std::string& size)
    : server_({{"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", size + "x24"}}) {
  if (!eventually([&] { return server_.output().ends_with('\n'); }, 60)) {
    throw std::runtime_error("Xvfb did not start: " + server_.errors());
  }
  display_ = ':' + std::string(text::trimmed(server_.output()));
}

// Asked politely, it removes its socket.
VirtualScreen::~VirtualScreen() {
  server_.signal(SIGTERM);
  server_.wait(10);
}

std::string VirtualScreen::xdotool(std::vector<std::string> arguments) const {
  arguments.insert(arguments.begin(), "xdotool");
  return std::string(text::trimmed(run({arguments, {environment()}}).output));
}

std::string VirtualScreen::window(const std::string& title) const {
  std::string found;
  if (!eventually([&] { return !(found = xdotool({"search", "--onlyvisible", "--name", title})).empty(); }, 60)) {
    throw std::runtime_error("no window is called " + title);
  }
  return std::string(text::split(found, '\n').back());
}

void VirtualScreen::point(const std::string& window, lv2::window::Point at) const {
  xdotool({"mousemove", "--window", window, text::fixed(at.x, 0), text::fixed(at.y, 0)});
}

void VirtualScreen::click(const std::string& window, lv2::window::Point at, int button) const {
  point(window, at);
  xdotool({"click", std::to_string(button)});
}

void VirtualScreen::drag(const std::string& window, lv2::window::Point from, int upwards) const {
  point(window, from);
  xdotool({"mousedown", "1", "mousemove_relative", "--", "0", std::to_string(-upwards), "mouseup", "1"});
}

}  // namespace reedbar::test
