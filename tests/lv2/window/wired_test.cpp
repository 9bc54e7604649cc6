// The panel joined to the real plugin, by a host that does nothing for a program change.

#include <random>
#include <string>
#include <utility>

#include "formats/preset.hpp"
#include "lv2/host/circuits.hpp"
#include "lv2/window/desk.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

struct WiredDesk : Desk {
  explicit WiredDesk(bool grants_port_requests = false)
      : piano(piano_uri, {.grants_port_requests = grants_port_requests}) {
    piano["midi_programs"] = 1;
    exchange();
  }

  /// One refresh of a host: the window's changes go in, and the plugin's messages and every port's value come out.
  void exchange(std::vector<Event> events = {}) {
    for (const auto& [port, value] : std::exchange(ports, {})) piano[piano.symbol_of(port)] = value;
    for (const lv2::Message& message : std::exchange(sent, {})) events.push_back({0, message});
    piano.play(2048, events, {1024});
    for (const Bytes& message : std::exchange(piano.notifications, {})) panel.receive(as_atom(message));
    for (const Parameter& row : parameters()) {
      const std::uint32_t port = control(row.param).port;
      if (!ports.contains(port)) panel.receive(port, piano[std::string(row.id)]);
    }
  }

  bool shows_what_is_heard() {
    Instance shown(piano_uri);
    for (const Parameter& row : parameters()) shown[std::string(row.id)] = panel.value(row.param);
    return first_note(shown, 2400) == first_note(piano, 2400);
  }

  Instance piano;
};

}  // namespace

TEST_CASE_METHOD(WiredDesk, "The window's keys light as they are played, and a click sounds") {
  exchange({midi(0, {0x90, 60, 100}), midi(0, {0x95, 99, 1})});
  CHECK((panel.is_key_lit(60) && panel.is_key_lit(99) && !panel.is_key_lit(61)));
  exchange({midi(0, {0x80, 60, 64})});
  CHECK((!panel.is_key_lit(60) && panel.is_key_lit(99)));
  piano["midi_channel"] = 7;
  exchange({midi(0, {0xB6, 120, 0})});
  panel.strike(69, 100);
  exchange();
  CHECK(db(amplitude_at(piano.play(4800), 440, rate)) > -35);
}

TEST_CASE_METHOD(WiredDesk, "After a sound check, a pedal unit on channel 1 still works a keyboard on channel 2") {
  panel.strike(48, 100);
  exchange();
  panel.lift_key();
  exchange();
  exchange({midi(0, {0x91, 69, 100})});
  const double open = amplitude_at(piano.play(4800), 440, rate);
  exchange({midi(0, {0xB0, 11, 16})});
  CHECK(db(amplitude_at(piano.play(4800), 440, rate) / open) < -20);
}

TEST_CASE_METHOD(WiredDesk, "A switch that a program has turned on can be turned off, though its port never moved") {
  exchange({midi(0, {0xC0, 6})});
  CHECK(panel.preset_name() == "Driven Amp");
  REQUIRE((panel.value(Param::tube_on) == 1 && piano["tube_on"] == 0));
  click(at(Param::tube_on));
  exchange();
  CHECK(panel.value(Param::tube_on) == 0);
  CHECK(shows_what_is_heard());
}

TEST_CASE_METHOD(WiredDesk, "A window that opens after a program change shows that program") {
  exchange({midi(0, {0xC0, 10})});
  WiredDesk later;
  later.piano.restore(piano.save());
  later.exchange();
  CHECK(later.panel.preset_name() == "Fuzz Lead");

  Desk reopened;
  piano.send(reopened.sent.at(0));
  for (const Bytes& message : piano.notifications) reopened.panel.receive(as_atom(message));
  CHECK(reopened.panel.preset_name() == "Fuzz Lead");
}

TEST_CASE_METHOD(WiredDesk, "A library pedal is switched in under its own name") {
  piano["circuit_c_on"] = 0;
  exchange();
  click(at(Param::circuit_c));
  choose("Green overdrive");
  exchange();
  exchange();
  CHECK((piano["circuit_c"] == 1 && piano["circuit_c_on"] == 1));
  CHECK(panel.reading(control(Param::circuit_c)) == "Green overdrive");
  CHECK(panel.label(control(Param::circuit_c_1)) != std::string(parameter(Param::circuit_c_1).label));
}

TEST_CASE("Whatever programs, the host and a hand do, the window shows what is heard", "[long]") {
  WiredDesk desk(GENERATE(false, true));
  std::minstd_rand random(15);
  const auto any_program = [&] { return static_cast<std::uint8_t>(random() % formats::factory_presets().size()); };
  for (int round = 0; round < 6; ++round) {
    for (int step = 0; step < 12; ++step) {
      const Parameter& row = parameters()[random() % static_cast<std::size_t>(Param::tuning)];
      const float value = random() % 2 == 0 ? row.default_value : row.from_fader(random() % 100 / 99.F);
      std::vector<Event> events;
      switch (random() % 6) {
        case 0: desk.piano[std::string(row.id)] = value; break;
        case 1: desk.panel.choose_preset(any_program()); break;
        case 2: desk.piano.restore(desk.piano.save()); break;
        case 3: desk.panel.set(desk.control(row.param), value); break;
        default: events.push_back(midi(7, {0xC0, any_program()}));
      }
      desk.exchange(events);
    }
    desk.exchange();
    CAPTURE(round);
    REQUIRE(desk.shows_what_is_heard());
  }
}
