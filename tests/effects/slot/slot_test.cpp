#include <cmath>
#include <numeric>
#include <random>

#include "dsp/limiter.hpp"
#include "playing.hpp"
#include "support/catch.hpp"
#include "support/heap.hpp"

using namespace reedbar;
using namespace reedbar::effects;
using namespace reedbar::test;

namespace {

const std::string half = "R1 in out 1k\nR2 out 0 1k";
const std::string inverter = "R1 in m 1k\nR2 m out 1k\nOP1 out 0 m TL072";

// A smooth 0.01 V tone at 220 Hz has a roughness of 2.4e-7. This allows a step of a hundredth of the tone.
constexpr double click = 2e-4;

double settled_gain(SlotPlayer& player) {
  return amplitude_at(between(player.play(sine(1000, 0.1, 0.25, rate)), rate, 0.2), 1000, rate) / 0.1;
}

void load(SlotPlayer& player, const std::string& parts) { player.settings.file = prepared(parts); }

// Changes something at random, about once in 20 ticks.
void meddle(SlotSettings& settings, std::mt19937& random) {
  const auto fraction = static_cast<float>(random() % 5) / 4;
  switch (random() % 80) {
    case 0:
    case 1: settings.circuit = static_cast<int>(random() % 8); break;
    case 2: settings.knobs[random() % 4] = fraction; break;
    case 3: (random() % 2 == 0 ? settings.expression : settings.level_db) = fraction; break;
    default: break;
  }
}

}  // namespace

TEST_CASE("the slot leaves audio untouched while off, empty, or set to no circuit that it has") {
  const Audio input = noise(3, 0.05, rate);
  SlotPlayer player;
  for (const int choice : {no_circuit, user_circuit, -1, 99}) {
    player.restart({.circuit = choice, .level_db = -10});
    CHECK(player.play(input) == input);
  }
  player.restart({.circuit = fuzz});
  player.settings.circuit = no_circuit;
  player.play(input);
  CHECK(player.slot.places() == 0);
  CHECK(player.play(input) == input);
}

TEST_CASE("the user's circuit plays, with its level and its first four knobs") {
  SlotPlayer player({.circuit = user_circuit, .knobs = {0.25F, 1, 0, 0}});
  load(player, "POT1 0 w in 10k 0.9\nSW1 w out OPEN\nR1 out 0 1G");
  CHECK_THAT(settled_gain(player), WithinRel(0.25, 1e-3));
  player.settings.level_db = 6.0206F;
  CHECK_THAT(settled_gain(player), WithinRel(0.5, 1e-3));
  player.settings.knobs[1] = 0;
  CHECK(settled_gain(player) < 0.05);

  const CircuitInfo info = describe_circuit(
      ".input a\n.output b\nR1 b 0 1k\n"
      "SW1 a b OPEN\nSW2 a b OPEN\nSW3 a b OPEN\nSW4 a b OPEN\nSW5 a b OPEN",
      "pedals/my.fuzz.ped");
  CHECK(info.title == "my.fuzz");
  CHECK(info.knobs.size() == 4);
  CHECK_THAT(info.warnings.at(0), says("'SW5' and any after it stay"));
}

TEST_CASE("of a knob and the expression pedal, the one that moved last has the say") {
  SlotPlayer player({.circuit = user_circuit});
  load(player, "POT1 0 out in 10k expression");
  CHECK_THAT(settled_gain(player), WithinRel(0.5, 1e-3));
  CHECK(player.slot.takes_expression(player.settings));
  player.settings.expression = 0.8F;
  CHECK_THAT(settled_gain(player), WithinRel(0.8, 1e-3));
  player.settings.knobs[0] = 0.3F;
  CHECK_THAT(settled_gain(player), WithinRel(0.3, 1e-3));
  player.restart({.circuit = fuzz});
  CHECK_FALSE(player.slot.takes_expression(player.settings));
}

TEST_CASE("a replaced circuit fades out, and is then let go") {
  SlotPlayer player({.circuit = user_circuit});
  load(player, half);
  CHECK_THAT(settled_gain(player), WithinRel(0.5, 1e-3));

  const std::weak_ptr<Pedal> first = player.settings.file;
  load(player, inverter);
  player.play(Audio(100));
  CHECK_FALSE(first.expired());
  CHECK_THAT(settled_gain(player), WithinRel(1.0, 1e-3));
  CHECK(first.expired());

  player.settings.file.reset();
  player.play(Audio(2000));
  CHECK(player.play(Audio(50, 2)) == Audio(50, 2));
}

TEST_CASE("any run of quick changes is free of clicks, and the last one wins") {
  SlotPlayer player;
  for (const unsigned seed : {1, 2, 3}) {
    std::mt19937 random(seed);
    std::vector<std::shared_ptr<Pedal>> waiting(8);
    for (auto& circuit : waiting) circuit = prepared(random() % 2 == 0 ? half : inverter);
    player.restart({});
    player.before_tick = [&](int) {
      if (random() % 25 == 0) player.settings.circuit = static_cast<int>(random() % 8);
      if (random() % 100 != 0 || waiting.empty()) return;
      player.settings.file = waiting.back();
      waiting.pop_back();
    };
    CHECK(roughness(player.play(sine(220, 0.01, 1.5, rate))) < click);
    CHECK(waiting.empty());
    player.before_tick = nullptr;
    player.settings.circuit = no_circuit;
    CHECK_THAT(settled_gain(player), WithinRel(1.0, 1e-5));
  }
}

TEST_CASE("an echo that is switched in mid-note does not repeat a click") {
  SlotPlayer player({.knobs = {0, 0.5F, 1, 1}});
  player.before_tick = [&](int tick) { player.settings.circuit = tick < 2 ? no_circuit : echo; };
  CHECK(roughness(player.play(sine(220, 0.01, 0.2, rate))) < click / 10);
}

TEST_CASE("a circuit on its way out ignores the knobs of the next") {
  SlotPlayer player({.circuit = user_circuit, .knobs = {0, 0, 0, 0}});
  load(player, "POT1 0 m in 10k\nOP1 out m f TL072\nR1 out f 100k\nR2 f 0 1k");
  player.play(sine(1000, 0.01, 0.1, rate));
  player.settings = {.circuit = no_circuit, .knobs = {1, 1, 1, 1}};
  CHECK(peak(player.play(sine(1000, 0.01, 0.1, rate))) <= 0.0101);
}

TEST_CASE("the slot gives the same bits for any split, and never touches the heap") {
  const Audio input = noise(0.5, 1, rate);
  SlotPlayer player;
  const auto file = prepared(half);
  const auto play = [&](unsigned longest_block) {
    std::mt19937 changes(7);
    std::mt19937 blocks(8);
    player.restart({.circuit = phaser, .tails = true, .file = file});
    player.before_tick = [&](int) { meddle(player.settings, changes); };
    Audio audio = input;
    CHECK(heap_calls_in([&] {
            for (std::span<float> rest(audio); !rest.empty();) {
              const std::size_t frames = std::min<std::size_t>(rest.size(), blocks() % (longest_block + 1));
              player.play_in_place(rest.first(frames));
              rest = rest.subspan(frames);
            }
          }) == 0);
    return audio;
  };
  const Audio whole = play(8192);
  CHECK(play(1) == whole);
  CHECK(play(47) == whole);
  CHECK(player.slot.faults() == 0);
}

TEST_CASE("no netlist gets DC or more than full scale past the slot") {
  SlotPlayer player({.circuit = user_circuit});
  SECTION("a bias makes no thump") {
    load(player, "V1 high 0 300\nR1 high out 1k\nR2 in out 1k");
    CHECK(peak(player.play(Audio(9600))) < 1e-6);
  }
  SECTION("a rectifier's DC is blocked") {
    load(player, "D1 in out 1N34A\nR1 out 0 10k");
    const Audio audio = player.play(sine(1000, 0.8, 0.5, rate));
    CHECK(std::abs(std::accumulate(audio.end() - 4800, audio.end(), 0.0) / 4800) < 1e-4);
  }
  SECTION("thousands of volts are limited") {
    player.settings.level_db = 12;
    load(player, "OP1 out in m TL072 rail=5000\nR1 out m 1M\nR2 m 0 100");
    const Audio audio = player.play(noise(1, 0.2, rate));
    CHECK(peak(audio) < 1);
    CHECK(peak(audio) > 0.9);
  }
  SECTION("runaway feedback is limited") {
    load(player, "R1 in a 1k\nR2 out a 1k\nDELAY d a b 1m mix=1 feedback=1\nOP1 out b m TL072\nR3 out m 9k\nR4 m 0 1k");
    CHECK(peak(player.play(noise(1, 0.5, rate))) < 1);
  }
  SECTION("a NaN at the input does not stick") {
    load(player, half);
    player.play(Audio(2000));
    CHECK(all_finite(player.play({std::nanf(""), 0, std::numeric_limits<float>::infinity(), 0})));
    player.play(Audio(72000));
    CHECK_THAT(settled_gain(player), WithinRel(0.5, 1e-3));
  }
}

TEST_CASE("the limiter is exact below its knee, and turns a loud tone down without distorting it") {
  dsp::Limiter limiter(rate, 0.8F, 0.99F);
  const auto limited = [&](Audio audio) {
    for (float& sample : audio) sample = limiter.limit(sample);
    return audio;
  };
  const Audio quiet = sine(55, 0.79, 0.1, rate);
  CHECK(limited(quiet) == quiet);
  const Audio loud = limited(sine(55, 10, 0.5, rate));
  CHECK(peak(loud) < 0.99);
  CHECK(db(amplitude_at(between(loud, rate, 0.1), 165, rate)) < -80);
  limited(Audio(24000));
  CHECK(limited(quiet) == quiet);
}
