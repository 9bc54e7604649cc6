#include <algorithm>
#include <random>

#include "engine/player.hpp"
#include "support/catch.hpp"
#include "support/heap.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

// Random notes, pedals, wheels, garbage and knobs. The seed alone decides them; `block_seed` decides how the frames
// between them are cut into blocks.
class Abuse {
 public:
  Abuse(unsigned seed, unsigned block_seed, double rate)
      : engine(rate), left(static_cast<std::size_t>(rate)), right(left.size()), events_(seed), blocks_(block_seed) {}

  void play() {
    for (std::size_t frame = 0; frame < left.size();) {
      act();
      const std::size_t next_event = std::min<std::size_t>(left.size(), frame + (pick(4) == 0 ? 0 : pick(600)));
      while (frame < next_event) {
        constexpr std::size_t lengths[] = {0, 1, 17, 32, 64, 100, 8192};
        const std::size_t length = std::min(next_event - frame, lengths[blocks_() % std::size(lengths)]);
        engine.process(&left[frame], &right[frame], length);
        frame += length;
      }
    }
  }

  Engine engine;
  Audio left, right;

 private:
  std::uint8_t byte(unsigned count) { return static_cast<std::uint8_t>(pick(count)); }
  std::uint8_t on_a_channel(int status) { return static_cast<std::uint8_t>(status + pick(3)); }
  unsigned pick(unsigned count) { return events_() % count; }

  void act() {
    constexpr std::uint8_t controllers[] = {1, 7, 10, 11, 11, 64, 64, 64, 66, 67, 88, 121, 123};
    using Message = std::array<std::uint8_t, 3>;
    switch (pick(13)) {
      case 0: engine.midi(Message{on_a_channel(0x80), byte(128), byte(128)}); break;
      case 1: engine.midi(Message{on_a_channel(0xB0), controllers[pick(std::size(controllers))], byte(128)}); break;
      case 2: engine.midi(Message{on_a_channel(0xE0), byte(128), byte(128)}); break;
      case 7: engine.set_tempo(pick(300), pick(2) == 0 ? std::optional<double>(pick(16)) : std::nullopt); break;
      case 3: engine.midi(Message{byte(256), byte(256), byte(256)}); break;
      case 8:
        engine.midi(std::array<std::uint8_t, 12>{0xF0, 0x7F, 0, 8, 2, 0, 1, byte(128), byte(128), byte(128), 0, 0xF7});
        break;
      case 4:
      case 5:
      case 6: engine.midi(Message{on_a_channel(0x90), byte(128), byte(128)}); break;
      default: turn_a_knob();
    }
  }

  void turn_a_knob() {
    const Parameter& row = parameters()[pick(parameter_count)];
    if (row.param == Param::midi_channel || row.param == Param::mute) return;  // They would mostly mute the rest.
    if (row.param == Param::limiter || row.param == Param::key_low || row.param == Param::key_high) return;
    const float values[] = {row.minimum, row.maximum, NAN, INFINITY,
                            row.from_fader(static_cast<float>(pick(1000)) / 1000)};
    engine.set(row.param, values[pick(std::size(values))]);
  }

  std::mt19937 events_, blocks_;
};

}  // namespace

TEST_CASE(
    "Whatever is played, the output is bounded, at the limiter's ceiling if that is on, and silent after a panic") {
  const unsigned seed = GENERATE(range(1U, 21U));
  constexpr double rates[] = {44100, 48000, 48000, 96000, 192000};
  Abuse abuse(seed, seed, rates[seed % std::size(rates)]);
  const bool limited = GENERATE(false, true);
  abuse.engine.set(Param::limiter, limited ? 1 : 0);
  CAPTURE(seed, limited);
  CHECK(heap_calls_in([&] { abuse.play(); }) == 0);
  // The limiter would hide a blast. Without it, the three level knobs can add 36 dB between them, and width 4 dB.
  CHECK(db(std::max(peak(abuse.left), peak(abuse.right))) < (limited ? -0.3 : 40));
  CHECK(peak(abuse.left) > 0);
  CHECK(abuse.engine.status().faults == 0);
  CHECK(heap_calls_in([&] {
          abuse.engine.panic();
          abuse.engine.process(abuse.left.data(), abuse.right.data(), abuse.left.size() / 4);
        }) == 0);
  CHECK(db(peak(between(abuse.left, abuse.engine.sample_rate(), 0.005, 0.25))) < -90);
}

TEST_CASE("The audio is the same, bit for bit, for any block size") {
  const unsigned seed = GENERATE(range(100U, 108U));
  Abuse first(seed, 1, 48000), second(seed, 2, 48000);
  for (Abuse* abuse : {&first, &second}) abuse->engine.set(Param::limiter, static_cast<float>(seed % 2));
  first.play();
  second.play();
  CAPTURE(seed);
  CHECK(std::mismatch(first.left.begin(), first.left.end(), second.left.begin()).first - first.left.begin() == 48000);
  CHECK(std::equal(first.right.begin(), first.right.end(), second.right.begin()));
}

TEST_CASE("Falling idle and waking do not depend on the block size either") {
  const auto play = [](double block_seconds) {
    Player player({});
    for (int note = 0; note < 2; ++note) {
      player.on(72).wait(0.05).off(72);
      for (long block = std::lround(2.5 / block_seconds); block > 0; --block) player.wait(block_seconds);
      REQUIRE(player.engine.status().silent);
    }
    return player.left;
  };
  CHECK(db(peak(play(2.5))) > -30);
  CHECK(difference_db(play(2.5), play(25. / 48000)) == db(0));
}
