#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "lv2/host/instance.hpp"
#include "support/catch.hpp"
#include "window/pointer.hpp"

namespace reedbar::test {

using namespace lv2::window;

/// The piano's panel, with a host that writes down what it is asked.
struct Desk : Host {
  void write(std::uint32_t port, float value) override { ports[port] = value; }
  void send(std::uint32_t, const lv2::Message& message) override { sent.push_back(message); }
  void touch(std::uint32_t port, bool held) override { touches.emplace_back(port, held); }
  bool request_file(Asset) override { return has_chooser; }

  const Control& control(Param param) const { return *panel.layout().control_of(param); }
  float written(Param param) const { return ports.at(control(param).port); }
  /// A pedal's knobs are shown once its tile has been clicked.
  Point at(Param param) {
    const auto& cards = panel.layout().cards;
    if (control(param).area.is_empty()) {
      click(std::ranges::find(cards, parameter(param).group, &Card::group)->title.centre());
    }
    return control(param).body.centre();
  }
  Point at(Shape button) const {
    return std::ranges::find(panel.layout().controls, button, &Control::shape)->body.centre();
  }

  void click(Point point, std::uint32_t after_ms = 1000) {
    pointer.press({point, false, now_ms += after_ms});
    pointer.release();
  }
  void drag(Param param, double upwards, bool fine = false) {
    const Point start = at(param);
    pointer.press({start, fine, now_ms += 1000});
    for (int step = 1; step <= 50; ++step) pointer.move({{at(param).x, at(param).y - upwards * step / 50}, fine});
    pointer.release();
  }
  void choose(const std::string& label) {
    const Menu menu = pointer.menu().value_or(Menu("", {}, 1, {}, {}));
    for (const Menu::Cell& cell : menu.cells()) {
      if ((cell.item ? menu.items()[*cell.item].label : "More…") == label) return click(cell.area.centre());
    }
    FAIL("no menu offers " << label);
  }
  void announce(const std::string& path, std::int32_t files_loaded) {
    panel.receive(as_atom(protocol.set_path(path)));
    panel.receive(as_atom(protocol.report({{"Muff", {{"Sustain", 0.8}, {"Boost", 0, true}}}, files_loaded})));
  }

  std::map<std::uint32_t, float> ports;
  std::vector<lv2::Message> sent;
  std::vector<std::pair<std::uint32_t, bool>> touches;
  bool has_chooser = false;
  std::uint32_t now_ms = 0;
  lv2::Protocol protocol{urid_map()};
  Panel panel{*lv2::find_plugin(piano_uri), urid_map(), *this};
  Pointer pointer{panel};
};

}  // namespace reedbar::test
