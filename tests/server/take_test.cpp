#include "stage/take.hpp"

#include "formats/midi_file.hpp"
#include "server/test_stage.hpp"
#include "support/catch.hpp"

using namespace reedbar;
using namespace reedbar::test;
using server::MidiBytes;
using server::Take;

namespace {

struct Heard {
  double seconds;
  MidiBytes bytes;
};

std::vector<Heard> read_back(const Take& take) {
  std::vector<Heard> heard;
  formats::parse_midi_file(take.midi_file(), "take.mid").play({[&](double seconds, auto bytes) {
    heard.push_back({seconds, {bytes[0], bytes[1], bytes[2]}});
  }});
  return heard;
}

}  // namespace

TEST_CASE("A take is a Standard MIDI File, byte for byte") {
  Take take;
  take.add(5, {0xb0, 64, 127});
  CHECK(take.empty());
  take.add(100, {0x90, 60, 100});
  take.add(100.001, {0xd0, 9, 0});
  take.add(120.001, {0x80, 60, 64});
  using namespace std::string_view_literals;
  CHECK(take.midi_file() ==
        "MThd\0\0\0\6\0\0\0\1\1\xf4"
        "MTrk\0\0\0\x1c"
        "\0\xff\x51\3\x07\xa1\x20"
        "\0\xb0\x40\x7f\0\x90\x3c\x64\1\xd0\x09\x81\x9c\x20\x80\x3c\x40"
        "\0\xff\x2f\0"sv);
}

TEST_CASE("A take keeps the last half hour with the pedals as they stood, and a break does not count") {
  Take take;
  take.add(0, {0xb0, 11, 90});
  take.add(0, {0xb0, 11, 40});
  for (int second = 0; second < 3600; ++second) {
    take.add(second, {0x90, 60, 100});
    take.add(second + 0.5, {0x80, 60, 64});
  }
  take.add(3 * 3600, {0x90, 72, 100});
  CHECK(take.seconds() == 1799.5);
  const auto messages = read_back(take);
  CHECK(messages.size() == 1 + 2 * 1770 + 2);
  CHECK(messages.front().bytes == MidiBytes{0xb0, 11, 40});
  CHECK(messages.back().bytes == MidiBytes{0x80, 72, 64});
  CHECK_THAT(messages.back().seconds, WithinAbs(1801.5, 1e-3));
}

TEST_CASE("A flood does not make a take grow beyond its bound", "[long]") {
  Take take;
  for (std::size_t i = 0; i < Take::max_messages + 1000; ++i) take.add(0, {0x90, 60, 100});
  CHECK(take.midi_file().size() - Take().midi_file().size() == 4 * Take::max_messages + 5);
}

TEST_CASE("The take has what the piano played, from any source and engine, at its time") {
  TestStage rig;
  rig.send("/mapping/set", {"mute", "note", 0, 36});
  rig.play(0.2, {{0xfe}, {0x90, 36, 100}, {0xc0, 1}, {0x90, 60, 100}});
  rig.send("/note_on", {64, 90});
  rig.audio().release(server::midi_source::first_device);
  rig.play(0);
  rig.restart_audio();
  rig.play(0, {{0x90, 67, 80}, {0x80, 67, 64}});

  const auto messages = read_back(*rig.stage().take());
  const std::vector<MidiBytes> expected{{0x90, 60, 100}, {0x90, 64, 90}, {0x80, 60, 64}, {0xb0, 123, 0},
                                        {0xb0, 121, 0},  {0x90, 67, 80}, {0x80, 67, 64}};
  REQUIRE(messages.size() >= expected.size());
  for (std::size_t i = 0; i < expected.size(); ++i) CHECK(messages[i].bytes == expected[i]);
  CHECK_THAT(messages[1].seconds, WithinAbs(0.2, 0.0015));
  CHECK(rig.last("/take/seconds") != Arguments{0});
}

TEST_CASE("A take starts with the MPE zone and bend range that were set before its first note") {
  Take take;
  for (const auto& [parameter, value] : {std::pair<std::uint8_t, std::uint8_t>{6, 15}, {0, 12}, {127, 99}}) {
    for (const MidiBytes& message : {MidiBytes{0xb0, 101, 0}, {0xb0, 100, parameter}, {0xb0, 6, value}}) {
      take.add(0, message);
    }
  }
  take.add(1, {0x91, 60, 100});
  CHECK(formats::parse_midi_file(take.midi_file(), "").mpe_channels.all());
  const auto messages = read_back(take);
  CHECK(messages.at(4).bytes == MidiBytes{0xb0, 100, 0});
  CHECK(messages.at(5).bytes == MidiBytes{0xb0, 6, 12});
}
