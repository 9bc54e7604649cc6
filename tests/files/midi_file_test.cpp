#include "formats/midi_file.hpp"

#include <malloc.h>

#include <algorithm>
#include <random>

#include "files/heard_messages.hpp"
#include "files/midi_bytes.hpp"
#include "support/catch.hpp"
#include "text/input_error.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

formats::Performance parse_song(const std::string& file) { return formats::parse_midi_file(file, "song.mid"); }

// In milliseconds.
std::vector<long> times(const std::string& file) {
  std::vector<long> out;
  for (const auto& message : messages_of(parse_song(file))) out.push_back(std::lround(1000 * message.seconds));
  return out;
}

// As "+60" for a strike and "-60" for a release, each after its time in beats.
std::string key_moves(const std::string& file) {
  std::string moves;
  for (const auto& [seconds, bytes] : messages_of(parse_song(file))) {
    moves += std::to_string(std::lround(2 * seconds)) + (bytes[2] != 0 ? "+" : "-") + std::to_string(bytes[1]) + " ";
  }
  return moves;
}

std::string two_beats() { return midi_track({0, 0x90, 60, 100, 96, 62, 100, 96, 0x80, 60, 0}); }
std::string doubles_on_beat_two() { return midi_track({96, 0xFF, 0x51, 3, 0x03, 0xD0, 0x90}); }

}  // namespace

TEST_CASE("Type 0 plays at 120 beats a minute, with running status") {
  CHECK(times(midi_header(0, 1) + two_beats()) == std::vector<long>{0, 500, 1000});
  const auto performance = parse_song(midi_header(0, 1) + two_beats());
  CHECK(messages_of(performance)[1].bytes == std::vector<std::uint8_t>{0x90, 62, 100});
  CHECK(performance.warnings.empty());
}

TEST_CASE("In type 1 one track's tempo rules them all") {
  CHECK(times(midi_header(1, 2) + two_beats() + doubles_on_beat_two()) == std::vector<long>{0, 500, 750});
}

TEST_CASE("Type 2's tracks follow one another, each at its own tempo") {
  CHECK(times(midi_header(2, 2) + doubles_on_beat_two() + two_beats()) == std::vector<long>{500, 1000, 1500});
}

TEST_CASE("SMPTE time ignores tempo") {
  CHECK(times(midi_header(1, 2, 0xE728) + two_beats() + doubles_on_beat_two()) == std::vector<long>{0, 96, 192});
  CHECK(times(midi_header(0, 1, 0xE301) + two_beats()) == std::vector<long>{0, 3203, 6406});
}

TEST_CASE("Meta events, unfinished SysEx, short messages, foreign chunks and a RIFF wrapper are stepped over") {
  const std::string file =
      midi_header(0, 1) + chunk("XFIH", "junk") +
      midi_track({0, 0xC0, 4, 0, 0x90, 60, 1, 0, 0xF0, 2, 0x7E, 0x7F, 0, 0xFF, 1, 1, 'x', 0x81, 0x40, 60, 0});
  CHECK(times(file) == std::vector<long>{0, 0, 1000});
  CHECK(times("RIFF....RMIDdata...." + file) == times(file));
}

TEST_CASE("A near miss plays what it can, with a warning") {
  const std::string whole = midi_header(0, 1) + two_beats();
  const auto [file, messages, warning] = GENERATE_COPY(table<std::string, std::size_t, std::string>({
      {whole.substr(0, whole.size() - 5), 2, "song.mid: warning: track 1: it is cut short"},
      {whole + "x", 3, "stray bytes"},
      {midi_header(1, 2) + two_beats(), 3, "promises 2 tracks"},
      {midi_header(0, 1) + midi_track({0, 0xF2, 1, 2, 0, 0x90, 60, 1}), 1, "F2 does not belong"},
      {midi_header(0, 1) + midi_track({0, 0xFF, 0x51, 3, 0, 0, 0, 0, 0x90, 60, 1}), 1, "tempo"},
      {midi_header(0, 1) + midi_track({0, 60, 1}), 0, "before any status"},
  }));
  const auto performance = parse_song(file);
  CHECK(messages_of(performance).size() == messages);
  REQUIRE(performance.warnings.size() == 1);
  CHECK_THAT(performance.warnings[0], says(warning));
}

TEST_CASE("What is no MIDI file is refused with the cause") {
  CHECK_THROWS_WITH(parse_song(""), "song.mid: the file is empty");
  CHECK_THROWS_WITH(parse_song("RIFF....WAVE"), says("not a Standard MIDI File"));
  CHECK_THROWS_WITH(parse_song("MThd"), says("header is cut short"));
  CHECK_THROWS_WITH(parse_song(midi_header(3, 1) + two_beats()), says("type 3"));
  CHECK_THROWS_WITH(parse_song(midi_header(0, 1, 0) + two_beats()), says("division is 0"));
  CHECK_THROWS_WITH(parse_song(midi_header(0, 1)), says("no track"));
  CHECK_THROWS_WITH(parse_song(midi_header(0, 1) + midi_track({0xFF, 0xFF, 0xFF, 0x7F, 0x90, 60, 1})),
                    says("it lasts 388 h 21 min 42 s, and the limit is 24 hours"));
}

TEST_CASE("Any damage gives ordered messages or an error") {
  std::mt19937 random(7);
  for (int trial = 0; trial < 3000; ++trial) {
    std::string file = midi_header(trial % 3, 2) + two_beats() + doubles_on_beat_two();
    for (int i = 0; i < 3; ++i) file[random() % file.size()] = static_cast<char>(random());
    try {
      const auto heard = times(file);
      REQUIRE(std::is_sorted(heard.begin(), heard.end()));
    } catch (const text::InputError& error) {
      REQUIRE(error.place().file == "song.mid");
    }
  }
}

TEST_CASE("SysEx arrives whole, from one event, from several, or from an escape") {
  const auto messages = messages_of(parse_song(
      midi_header(0, 1) + midi_track({0,    0xF0, 3, 1,  2,    0xF7, 0,    0xF7, 1,    0xF8, 0,    0xF0, 1, 1,   48,
                                      0xF7, 1,    2, 48, 0xF7, 1,    0xF7, 0,    0xF7, 4,    0xF0, 1,    2, 0xF7})));
  REQUIRE(messages.size() == 3);
  for (const auto& message : messages) CHECK(message.bytes == std::vector<std::uint8_t>{0xF0, 1, 2, 0xF7});
  CHECK(messages[1].seconds == Approx(0.5));
}

TEST_CASE("Two tracks' notes on one key are the same in either order") {
  const std::string first_beat = midi_track({0, 0x90, 60, 9, 96, 60, 0});
  const auto [one, other, moves] = GENERATE_COPY(table<std::string, std::string, std::string>({
      {first_beat, midi_track({96, 0x90, 60, 9, 96, 60, 0}), "0+60 1-60 1+60 2-60 "},
      {first_beat, midi_track({96, 0x91, 60, 9, 96, 60, 0}), "0+60 1-60 1+60 2-60 "},
      {first_beat, midi_track({96, 0x90, 60, 9, 0, 60, 0}), "0+60 1-60 1+60 1-60 "},
      {first_beat, midi_track({24, 0x90, 60, 9, 0x81, 40, 60, 0}), "0+60 0+60 2-60 "},
      {midi_track({0, 0x90, 60, 9, 96, 60, 9}), midi_track({96, 0x90, 60, 0, 96, 60, 0}), "0+60 1-60 1+60 2-60 "},
  }));
  CHECK(key_moves(midi_header(1, 2) + one + other) == moves);
  CHECK(key_moves(midi_header(1, 2) + other + one) == moves);
}

TEST_CASE("Blows at one tick on one key go from soft to hard, after other tracks' All Notes Off, in any order") {
  using Messages = std::vector<std::vector<std::uint8_t>>;
  const std::string hard = midi_track({0, 0x90, 60, 120, 96, 60, 0});
  const auto [other, expected] = GENERATE(table<std::string, Messages>({
      {midi_track({0, 0x90, 60, 30, 96, 60, 0}), {{0x90, 60, 30}, {0x90, 60, 120}, {0x90, 60, 0}}},
      {midi_track({0, 0x90, 60, 30, 0, 60, 0}), {{0x90, 60, 30}, {0x90, 60, 120}, {0x90, 60, 0}}},
      {midi_track({0, 0x91, 60, 30, 0, 60, 0}), {{0x91, 60, 30}, {0x90, 60, 120}, {0x91, 60, 0}, {0x90, 60, 0}}},
      {midi_track({0, 0xB0, 123, 0}), {{0xB0, 123, 0}, {0x90, 60, 120}, {0x90, 60, 0}}},
  }));
  for (const std::string& tracks : {hard + other, other + hard}) {
    Messages heard;
    for (const auto& message : messages_of(parse_song(midi_header(1, 2) + tracks))) heard.push_back(message.bytes);
    CHECK(heard == expected);
  }
}

TEST_CASE("In one track a repeat may come before the last note's end, and no note is left hanging") {
  const auto moves = [](std::initializer_list<int> events) {
    return key_moves(midi_header(0, 1) + midi_track(events));
  };
  CHECK(moves({0, 0x90, 60, 9, 96, 60, 9, 0, 60, 0, 96, 60, 0}) == "0+60 1-60 1+60 2-60 ");
  CHECK(moves({0, 0x90, 60, 9, 0, 60, 0}) == "0+60 0-60 ");
  CHECK(moves({0, 0x90, 60, 9, 96, 60, 9, 96, 60, 0}) == "0+60 1+60 2-60 ");
}

#ifndef REEDBAR_SANITIZED  // A sanitizer has a heap of its own, which mallinfo2() does not see.
TEST_CASE("Playing a file takes less memory than twice its size, even with every event at one tick") {
  std::string events = bytes({0, 0xC0, 1});
  for (int i = 0; i < 500'000; ++i) events.append("\0\1", 2);
  const std::string file = midi_header(0, 1) + chunk("MTrk", events);
  const auto heap_bytes = [] { return ::mallinfo2().uordblks + ::mallinfo2().hblkhd; };
  const std::size_t before = heap_bytes();
  std::size_t most = 0, count = 0;
  parse_song(file).play({[&](double /*seconds*/, std::span<const std::uint8_t> /*bytes*/) {
    if (count++ % 50'000 == 0) most = std::max(most, heap_bytes());
  }});
  CHECK(count == 500'001);
  CHECK(most - before < 2 * file.size());
}
#endif

TEST_CASE("More tracks than a header can count are refused") {
  std::string file = midi_header(1, 1);
  for (int i = 0; i < 65536; ++i) file.append("MTrk\0\0\0\0", 8);
  CHECK_THROWS_WITH(parse_song(file), says("more than the 65535 tracks"));
}
