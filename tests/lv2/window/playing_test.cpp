// The preset bar, the keyboard, typed values and the library.

#include <string>

#include "circuit/library.hpp"
#include "formats/preset.hpp"
#include "lv2/host/circuits.hpp"
#include "lv2/window/desk.hpp"
#include "window/keyboard.hpp"
#include "window/readings.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

struct TypingDesk : Desk {
  void type(Param param, std::string_view letters) {
    at(param);
    click(control(param).reading_area().centre());
    for (const char letter : letters) pointer.typing().add(letter);
  }
  float entered(Param param, std::string_view letters) {
    type(param, letters);
    pointer.typing().enter();
    return panel.value(param);
  }
};

}  // namespace

TEST_CASE_METHOD(Desk, "The preset bar steps round the presets, sets the whole sound and names it") {
  const auto presets = formats::factory_presets();
  CHECK(panel.preset_name() == "Default sound");
  panel.receive(control(Param::reverb_mix).port, 0.9F);
  panel.receive(control(Param::tuning).port, 432);
  CHECK(panel.preset_name() == "Your own sound");
  for (const formats::Preset& preset : presets) {
    click(at(Shape::next_button), 100);
    CHECK(panel.preset_name() == preset.name);
    for (const Parameter& row : parameters()) {
      const bool was_written = ports.contains(control(row.param).port);
      REQUIRE((!was_written || (row.in_presets() && written(row.param) == preset.values[row.param])));
    }
  }
  click(at(Shape::next_button));
  CHECK(panel.preset_name() == presets.front().name);
  click(at(Shape::previous_button));
  CHECK(panel.preset_name() == presets.back().name);

  click(at(Shape::preset_button));
  choose("Fuzz Lead");
  drag(Param::bark, -20);
  CHECK(panel.preset_name() == "Fuzz Lead  (edited)");
  pointer.wheel({at(Shape::preset_button)}, -1);
  CHECK(panel.preset_name() == "Wah Funk");
}

TEST_CASE_METHOD(Desk, "The preset bar names a preset that the host has loaded") {
  for (const Parameter& row : parameters()) {
    panel.receive(control(row.param).port, formats::factory_presets()[6].values[row.param] * (1 + 1e-7F));
  }
  CHECK(panel.preset_name() == "Driven Amp");
  CHECK(ports.empty());
}

TEST_CASE_METHOD(Desk, "Each key can be clicked, harder at its front, and every note ends on its own channel") {
  const Rect board = panel.layout().keyboard;
  for (int key = lowest_key; key <= highest_key; ++key) {
    const Rect area = key_area(board, key);
    CHECK(key_at(board, {area.centre().x, area.bottom() - 1}) == key);
  }
  CHECK((is_black(61) && is_black(70) && !is_black(64) && !is_black(65)));

  sent.clear();
  panel.receive(control(Param::midi_channel).port, 3);
  pointer.press({{key_area(board, 60).centre().x, board.bottom() - 0.1}});
  CHECK(panel.is_key_lit(60));
  panel.receive(control(Param::midi_channel).port, 0);
  pointer.move({{key_area(board, 61).centre().x, board.y}});
  pointer.release();
  std::vector<Bytes> notes;
  for (const lv2::Message& message : sent) {
    const auto note = lv2::Packets(urid_map()).sound_check.read(as_atom(message)).value_or(lv2::SoundCheck{});
    notes.emplace_back(note.midi.begin(), note.midi.end());
  }
  CHECK(notes == std::vector<Bytes>{{0x92, 60, 127}, {0x82, 60, 64}, {0x90, 61, 40}, {0x80, 61, 64}});
  CHECK((!panel.is_key_lit(60) && !panel.is_key_lit(61)));
}

TEST_CASE_METHOD(TypingDesk, "A value is typed in the units that it is shown in") {
  CHECK(entered(Param::volume, "25") == 0.25F);
  CHECK(entered(Param::velocity_curve, "-40 %") == -0.4F);
  CHECK(entered(Param::tuning, "442,5hz") == 442.5F);
  CHECK(entered(Param::level, "+3 dB") == 3);
  CHECK(entered(Param::decay, "1.5x") == 1.5F);
  CHECK(entered(Param::circuit_b_level, "-6") == -6);
  CHECK(entered(Param::key_low, "48") == 48);
  CHECK((ports.size() == 7 && written(Param::tuning) == 442.5F));
  for (const Parameter& row : parameters()) {
    if (!control(row.param).is_knob()) continue;
    for (const float end : {row.minimum, row.maximum}) {
      const std::string shown = number_with_unit(row, end);
      CHECK(typed_value(row, shown.substr(0, shown.find(" ×"))) == end);
    }
  }
}

TEST_CASE_METHOD(TypingDesk, "A typed value that the knob cannot take changes nothing, and says why") {
  entered(Param::level, "60");
  CHECK(pointer.typing().problem() == "Level takes a number from −40.0 dB to +12.0 dB, not '60'");
  entered(Param::transpose, "1.5");
  CHECK_THAT(pointer.typing().problem(), says("whole number"));
  for (const char* letters : {"nan", "", "1e99", "%"}) {
    entered(Param::bark, letters);
    pointer.typing().cancel();
  }
  type(Param::bark, "10");
  pointer.typing().cancel();
  CHECK(ports.empty());

  type(Param::bark, "100");
  pointer.typing().erase();
  click({1, 1});
  CHECK((written(Param::bark) == 0.1F && pointer.typing().knob() == nullptr));
}

TEST_CASE_METHOD(Desk, "A drag that starts on a value turns the knob, and types nothing") {
  const Point start = control(Param::bark).reading_area().centre();
  pointer.press({start});
  for (int up = 1; up <= 50; ++up) pointer.move({{start.x, start.y - up}});
  pointer.release();
  CHECK_THAT(written(Param::bark), WithinAbs(0.75, 1e-4));
  CHECK(pointer.typing().knob() == nullptr);
}

TEST_CASE_METHOD(Desk, "Loading a file turns its slot's footswitch on, but a restored one does not") {
  panel.receive(control(Param::circuit_on).port, 0);
  panel.receive(control(Param::circuit).port, 1);
  announce("/muff.ped", 0);
  announce("/restored.ped", 0);
  CHECK(ports.empty());
  announce("/restored.ped", 1);
  CHECK(written(Param::circuit_on) == 1);
}

TEST_CASE_METHOD(Desk, "A slot's chooser lists the whole library on one page") {
  click(at(Param::circuit_b));
  const std::size_t listed = pointer.menu() ? pointer.menu()->cells().size() : 0;
  CHECK(listed == parameter(Param::circuit_b).choices.size() + circuit::pedal_library().size());
  choose("JFET phaser");
  CHECK(sent.back() == set_file(Asset::circuit_b, "library:jfet-phaser"));
}
