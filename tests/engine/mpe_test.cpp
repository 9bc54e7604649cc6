#include <array>
#include <cstdint>
#include <initializer_list>

#include "engine/player.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

constexpr int mpe_parameter = 6;

struct Surface : Player {
  explicit Surface(const char* setting = "mpe=1") : Player({"trem_depth=0", "noise=0", "decay=2", setting}) {}
};

}  // namespace

TEST_CASE("In an MPE zone each note bends by itself over 48 semitones, and the master bends all by 2") {
  const auto [setting, master, first, second] = GENERATE(table<const char*, int, int, int>(
      {{"mpe=1", 1, 2, 16}, {"mpe=0", 1, 2, 5}, {"mpe=0", 16, 15, 12}, {"midi_channel=1", 1, 2, 5}}));
  Surface surface(setting);
  if (second != 16) surface.registered(master, mpe_parameter, 4);
  const Audio apart = surface.note(first, 69).bend(second, -0.25).note(second, 71).settled();
  CHECK_THAT(cents_off(apart, 69, 69), WithinAbs(0, 0.1));
  CHECK_THAT(cents_off(apart, 71, 59), WithinAbs(0, 0.1));
  const Audio together = surface.bend(master, -1).settled();
  CHECK_THAT(cents_off(together, 69, 67), WithinAbs(0, 0.1));
  CHECK_THAT(cents_off(together, 71, 57), WithinAbs(0, 0.1));
}

TEST_CASE("A ringing MPE note reaches either end of its range") {
  CHECK_THAT(
      cents_off(Surface().note(2, 45, 90).wait(0.02).bend(2, 8191. / 8192).settled(), 45, 45 + 48 * 8191. / 8192),
      WithinAbs(0, 0.5));
  CHECK_THAT(cents_off(Surface().note(2, 100, 90).wait(0.02).bend(2, -1).wait(0.05).settled(), 100, 52),
             WithinAbs(0, 0.5));
}

TEST_CASE("One member's bend range is that of all, until the zone is configured again") {
  Surface surface;
  CHECK_THAT(cents_off(surface.registered(2, 0, 12).note(7, 69).bend(7, -0.5).settled(), 69, 63), WithinAbs(0, 0.1));
  CHECK_THAT(cents_off(surface.registered(1, mpe_parameter, 15).bend(7, 0.125).settled(), 69, 75), WithinAbs(0, 0.1));
}

TEST_CASE("A zone gives way to the other, ends at 0 members, and is made only from a master channel") {
  const auto bends_widely = [](Player& player, int channel) {
    return partial_db(player.note(channel, 69).bend(channel, -0.125).settled(), 63) > -50;
  };
  CHECK(bends_widely(Surface("mpe=0").registered(1, mpe_parameter, 3), 4));
  CHECK_FALSE(bends_widely(Surface("mpe=0").registered(1, mpe_parameter, 3), 5));
  CHECK_FALSE(bends_widely(Surface("mpe=0").registered(1, mpe_parameter, 3).registered(1, mpe_parameter, 0), 2));
  CHECK_FALSE(bends_widely(Surface("mpe=0").registered(3, mpe_parameter, 5), 4));
  CHECK_FALSE(bends_widely(Surface("mpe=0").registered(1, mpe_parameter, 15).registered(16, mpe_parameter, 2), 16));
  CHECK_FALSE(bends_widely(Surface().set("mpe=0"), 2));
}

TEST_CASE("Pedals, expression and the mode messages come from the master channel") {
  CHECK(Surface().control(1, 64, 127).note(2, 60).control(2, 121, 0).note(2, 60, 0).level_soon() > -50);
  CHECK(Surface().control(2, 64, 127).note(2, 60).note(2, 60, 0).level_soon() < -90);
  CHECK(Surface().note(2, 60).note(3, 64).control(1, 123, 0).level_soon() < -90);
  CHECK(peak(Surface().note(2, 60).wait(0.01).control(1, 120, 0).wait(0.005).listen(0.05)) == 0);
  CHECK(Surface().note(2, 60).control(9, 120, 0).control(9, 11, 0).level_soon() > -50);
  CHECK_THAT(Surface().control(1, 11, 64).note(2, 60).level_soon() - Surface().note(2, 60).level_soon(),
             WithinAbs(-11.9, 0.1));
}

TEST_CASE("A pedalled MPE note keeps its bend when its channel is used again, even for the same key") {
  const int key = GENERATE(69, 70);
  Surface surface;
  surface.cc(64, 127).note(2, 69).bend(2, -0.25).wait(0.05).note(2, 69, 0).bend(2, 0).note(2, key);
  const Audio heard = surface.bend(2, 0.0625).settled();
  CHECK_THAT(cents_off(heard, 69, 57), WithinAbs(0, 0.1));
  CHECK_THAT(cents_off(heard, key, key + 3), WithinAbs(0, 0.1));
}

TEST_CASE("Fifteen fingers on one key each have a reed, and more notes than there are spares all end") {
  Surface surface;
  for (int channel = 2; channel <= 16; ++channel) surface.note(channel, 72, 20);
  CHECK(surface.wait(0.01).engine.status().sounding_reeds == 15);
  surface.cc(64, 127);
  for (int i = 0; i < 60; ++i) {
    surface.note(2 + i % 15, 72, 0).bend(2 + i % 15, i / 400.).note(2 + i % 15, 72, 20).wait(0.001);
  }
  CHECK(surface.cc(123, 0).cc(64, 0).level_soon() < -90);
  CHECK(surface.engine.status().keys_down == 0);
}

TEST_CASE("A spare reed that the sostenuto pedal once caught is damped when it plays another key") {
  Engine engine(48000);
  engine.set(Param::mpe, 1);
  const auto play = [&](std::initializer_list<std::array<std::uint8_t, 3>> messages, std::size_t frames) {
    for (const auto& message : messages) engine.midi(message);
    engine.process(nullptr, nullptr, frames);
  };
  play({{0x91, 48, 100}, {0x92, 48, 100}, {0xB0, 66, 127}, {0x81, 48, 64}, {0x82, 48, 64}, {0xB2, 120, 0}}, 960);
  REQUIRE(engine.status().sounding_reeds == 1);
  play({{0x93, 60, 100}, {0x94, 60, 100}}, 960);
  REQUIRE(engine.status().sounding_reeds == 3);
  play({{0x83, 60, 64}, {0x84, 60, 64}}, 96000);
  CHECK(engine.status().sounding_reeds == 1);
}
