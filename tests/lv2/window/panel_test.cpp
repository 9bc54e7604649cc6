#include <map>
#include <random>

#include "lv2/window/desk.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

using namespace reedbar;
using namespace reedbar::lv2::window;
using test::Desk;

namespace {

auto near(double expected) { return WithinAbs(expected, 1e-4); }

}  // namespace

TEST_CASE_METHOD(Desk, "Opening the window asks for the circuit and changes nothing") {
  announce("/muff.ped", 3);
  CHECK(sent == std::vector(1, protocol.get()));
  CHECK(ports.empty());
}

TEST_CASE_METHOD(Desk, "A drag turns a knob through its taper, inside one touch") {
  drag(Param::bark, 50);
  CHECK_THAT(written(Param::bark), near(0.75));
  CHECK(touches == decltype(touches){{11, true}, {11, false}});
  drag(Param::bark, -50, true);
  CHECK_THAT(written(Param::bark), near(0.725));
  drag(Param::decay, 50);
  CHECK_THAT(written(Param::decay), near(1.41421));
  drag(Param::transpose, 25);
  CHECK(written(Param::transpose) == 6);
  drag(Param::level, -900);
  CHECK(written(Param::level) == -40);
}

TEST_CASE_METHOD(Desk, "A click alone leaves a knob, and a double click gives its default") {
  panel.receive(control(Param::volume).port, 0.2F);
  click(at(Param::volume));
  click(at(Param::volume), 600);
  CHECK(ports.empty());
  click(at(Param::volume), 200);
  CHECK(written(Param::volume) == 0.63F);
}

TEST_CASE_METHOD(Desk, "The wheel moves in steps") {
  pointer.wheel({at(Param::bark)}, 1);
  CHECK_THAT(written(Param::bark), near(0.52));
  pointer.wheel({at(Param::bark), true}, -1);
  CHECK_THAT(written(Param::bark), near(0.518));
  pointer.wheel({at(Param::transpose)}, -1);
  CHECK(written(Param::transpose) == -1);
  pointer.wheel({at(Param::tube_type)}, -1);
  CHECK(written(Param::tube_type) == 1);
}

TEST_CASE_METHOD(Desk, "Switches flip, menus choose, and a click outside a menu only closes it") {
  click(at(Param::tube_on));
  CHECK(written(Param::tube_on) == 1);
  click(at(Param::midi_channel));
  choose("16");
  CHECK(written(Param::midi_channel) == 16);
  click(at(Param::pickup));
  click(at(Param::tube_on));
  CHECK(!pointer.menu());
  CHECK(written(Param::tube_on) == 1);
}

TEST_CASE_METHOD(Desk, "A double click in a menu does not reset the knob beneath it") {
  panel.receive(control(Param::tube_microphonics).port, 0.9F);
  click(at(Param::tube_voicing));
  const Point both{control(Param::tube_voicing).body.right() - 4, at(Param::tube_microphonics).y};
  REQUIRE(control(Param::tube_microphonics).area.contains(both));
  click(both);
  click(both, 100);
  CHECK(!pointer.menu());
  CHECK(panel.value(Param::tube_microphonics) == 0.9F);
}

TEST_CASE_METHOD(Desk, "Automation shows as it moves, is not sent back, and does not fight a hand") {
  panel.take_damage();
  panel.receive(control(Param::level).port, -6.5F);
  CHECK(panel.reading(control(Param::level)) == "−6.5 dB");
  CHECK(panel.take_damage().contains(at(Param::level)));
  CHECK(ports.empty());
  pointer.press({at(Param::level)});
  panel.receive(control(Param::level).port, 3);
  CHECK(panel.value(Param::level) == -6.5F);
  pointer.release();
  panel.receive(control(Param::level).port, 3);
  CHECK(panel.reading(control(Param::level)) == "+3.0 dB");
  CHECK(panel.reading(control(Param::volume)) == "63 %");
}

TEST_CASE_METHOD(Desk, "A file that was just loaded is switched in, with its knobs' names and positions") {
  announce("", 0);
  announce("/muff.ped", 1);
  CHECK(written(Param::circuit) == 1);
  CHECK(written(Param::circuit_1) == 0.8F);
  CHECK(panel.label(control(Param::circuit_1)) == "Sustain");
  CHECK(panel.is_unused(control(Param::circuit_3)));
  click(at(Param::circuit_2));
  CHECK(written(Param::circuit_2) == 1);

  announce("/muff.ped", 2);
  CHECK(written(Param::circuit_2) == 1);
  click(at(Param::circuit));
  choose("Fuzz");
  CHECK(panel.label(control(Param::circuit_1)) == "Fuzz");
  announce("/restored.ped", 2);
  CHECK(written(Param::circuit) == 3);
}

TEST_CASE_METHOD(Desk, "The tiles stand in the order of the sound's path, and follow a slot that is moved") {
  const auto tiles = [&] {
    std::map<double, Group> by_position;
    for (const Card& card : panel.layout().cards) {
      if (card.is_tile) by_position[card.area.x] = card.group;
    }
    std::string names;
    for (const auto& [x, group] : by_position) names.append(group_info(group).name) += ", ";
    return names;
  };
  CHECK(tiles() == "Overdrive, Slot A, Slot B, Slot C, Tube preamp, Cabinet, ");
  click(at(Param::circuit_c_place));
  choose("Before drive");
  panel.receive(control(Param::circuit_place).port, 2);
  CHECK(tiles() == "Slot C, Overdrive, Slot B, Tube preamp, Cabinet, Slot A, ");
}

TEST_CASE_METHOD(Desk, "Each kind of file has its own buttons, and switches only its own unit") {
  for (const Asset asset : {Asset::circuit_b, Asset::cabinet, Asset::scale}) {
    for (const std::int32_t loads : {0, 1}) {
      panel.receive(test::as_atom(protocol.set_path(loads == 0 ? "" : "/mine", asset)));
      panel.receive(test::as_atom(protocol.report({{}, loads, asset})));
    }
  }
  CHECK((ports.size() == 2 && written(Param::circuit_b) == 1 && written(Param::cabinet) == 1));
  click(panel.layout().controls.back().body.centre());
  CHECK(sent.back() == protocol.set_path("", Asset::scale));
}

TEST_CASE_METHOD(Desk, "Reload tries the file that failed") {
  announce("/muff.ped", 1);
  panel.receive(test::as_atom(protocol.fault({"/typo.ped", "typo.ped:3: no such part"})));
  click(at(Shape::reload_button));
  CHECK(sent.back() == test::set_circuit_file("/typo.ped"));
  announce("/typo.ped", 2);
  CHECK(!panel.fault());
}

TEST_CASE_METHOD(Desk, "Where the host has no file chooser the window has its own") {
  const test::Scratch scratch;
  for (int i = 100; i < 160; ++i) scratch.write("more/" + std::to_string(i) + ".PED", "");
  scratch.write("notes.txt", "");
  announce(scratch.write("muff.ped", ""), 1);
  has_chooser = true;
  click(at(Shape::load_button));
  CHECK(!pointer.menu());

  has_chooser = false;
  click(at(Shape::load_button));
  CHECK(list_files(scratch.path(), ".ped", "").size() == 3);
  choose("more/");
  choose("../");
  choose("more/");
  choose("More…");
  choose("159.PED");
  CHECK(sent.back() == test::set_circuit_file(scratch.path("more/159.PED")));
}

TEST_CASE_METHOD(Desk, "Random gestures keep values in range and touches in pairs") {
  has_chooser = true;
  std::minstd_rand random(7);
  for (int i = 0; i < 60000; ++i) {
    const PointerEvent event{
        {random() % 1300 - 50.0, random() % 800 - 50.0}, random() % 4 == 0, now_ms += random() % 500};
    switch (random() % 5) {
      case 0: pointer.press(event); break;
      case 1: pointer.release(); break;
      case 2: pointer.wheel(event, random() % 2 == 0 ? 1 : -1); break;
      default: pointer.move(event);
    }
  }
  pointer.release();
  for (const Parameter& row : parameters()) CHECK(row.clamped(written(row.param)) == written(row.param));
  REQUIRE(touches.size() % 2 == 0);
  for (std::size_t i = 0; i < touches.size(); i += 2) {
    REQUIRE((touches[i].second && touches[i + 1] == std::pair(touches[i].first, false)));
  }
}
