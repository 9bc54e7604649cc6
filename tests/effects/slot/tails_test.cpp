#include <algorithm>
#include <random>

#include "playing.hpp"
#include "support/catch.hpp"

// What a slot does when its pedal is left, and when one is switched in.
using namespace reedbar;
using namespace reedbar::effects;
using namespace reedbar::test;

namespace {

const SlotSettings long_echo{.circuit = echo, .knobs = {0.8F, 0.8F, 1, 1}, .tails = true};

}  // namespace

TEST_CASE("with tails, an echo that is left rings out as it would have, and hears nothing more") {
  SlotPlayer left(long_echo), kept(long_echo);
  for (SlotPlayer* player : {&left, &kept}) {
    player->play(sine(440, 0.1, 0.1, rate));
    player->play(Audio(4800));
  }
  left.settings = {.circuit = no_circuit, .knobs = {0, 0, 0, 0}, .place = Place::before_overdrive, .tails = true};
  const Audio expected = kept.play(Audio(48000));
  CHECK(db(peak(expected)) > -30);
  CHECK(difference_db(left.play(Audio(48000)), expected) < -100);
  CHECK(left.slot.places() == bit_of(Place::after_overdrive));

  const Audio note = sine(1000, 0.1, 0.1, rate);
  Audio with_note = left.play(note);
  std::ranges::transform(with_note, kept.play(Audio(note.size())), with_note.begin(), std::minus<>{});
  CHECK(difference_db(with_note, note) < -100);
  CHECK(difference_db(left.play(Audio(24000)), kept.play(Audio(24000))) < -100);

  left.settings = long_echo;
  CHECK(difference_db(left.play(Audio(24000)), kept.play(Audio(24000))) < -100);
}

TEST_CASE("a tail ends when it has died away, when tails go off, or after 30 s") {
  const auto seconds_of_tail = [](SlotPlayer& player) {
    player.play(sine(440, 0.1, 0.05, rate));
    player.settings.circuit = no_circuit;
    int tenths = 0;
    for (; player.slot.running_pedals() > 0 && tenths < 400; ++tenths) player.play(Audio(4800));
    return tenths / 10.;
  };
  SlotPlayer player({.circuit = echo, .knobs = {0, 0.5F, 1, 1}, .tails = true});
  CHECK_THAT(seconds_of_tail(player), WithinAbs(1.4, 0.6));
  player.restart(long_echo);
  player.before_tick = [&](int tick) { player.settings.tails = tick < 800; };
  CHECK_THAT(seconds_of_tail(player), WithinAbs(0.6, 0.11));
  player.before_tick = nullptr;
  player.restart({.circuit = user_circuit, .tails = true, .file = prepared("DELAY d in out 100m mix=1 feedback=1")});
  CHECK_THAT(seconds_of_tail(player), WithinAbs(30, 0.2));
}

TEST_CASE("however fast echoes come, go and move, at most three pedals run and nothing clicks") {
  const std::array files{prepared("DELAY d in out 50m feedback=0.5"), prepared("DELAY d in out 70m feedback=0.5")};
  SlotPlayer player({.tails = true});
  std::mt19937 random(5);
  int most = 0;
  player.before_tick = [&](int) {
    most = std::max(most, player.slot.running_pedals());
    if (random() % 20 != 0) return;
    player.settings.circuit = std::array<int, 4>{no_circuit, user_circuit, user_circuit, echo}[random() % 4];
    player.settings.file = files[random() % 2];
    if (random() % 4 == 0) player.settings.place = Place{static_cast<int>(random() % 3)};
  };
  CHECK(roughness(player.play(sine(220, 0.01, 3, rate))) < 2e-5);  // A step of a thousandth of the tone.
  CHECK(most == 3);
}

TEST_CASE("a pedal is switched in from a stored operating point, and makes no thump wherever its knobs are") {
  SlotPlayer player;
  const auto biased = prepared("V1 vcc 0 9\nPOT1 0 w vcc 10k 0.5\nR1 w b 100k\nC1 in b 1u\nC2 b out 1u\nR2 out 0 100k");
  for (const int circuit : std::array<int, 7>{user_circuit, phaser, fuzz, booster, distortion, echo, wah}) {
    for (const float knob : {0.F, 0.23F, 0.9F}) {
      player.restart({.knobs = {knob, knob, 0.5F, knob}, .file = biased});
      player.settings.circuit = circuit;
      CAPTURE(circuit, knob);
      CHECK(db(peak(player.play(Audio(9600)))) < -70);
    }
  }

  // Solving would have found the other knob's bias.
  circuit::Simulator divider(
      circuit::read_netlist(".input in\n.output w\nV1 vcc 0 8\nPOT1 0 w vcc 10k 0.5\nR1 in w 1G", "").circuit, {});
  const std::vector<double> at_half = divider.rest_state();
  divider.set_knob(0, 0.25F);
  divider.reset_to(at_half);
  CHECK_THAT(divider.resting_output_volts(), WithinAbs(4, 0.01));
  divider.reset();
  CHECK_THAT(divider.resting_output_volts(), WithinAbs(2, 0.01));
}

TEST_CASE("sync sets an echo's time, halved or doubled to within its knob's travel") {
  SlotPlayer player;
  for (const auto& [asked, heard] : {std::pair{0.375, 0.375}, std::pair{2.0, 0.5}, std::pair{0.04, 0.08}}) {
    player.restart({.circuit = echo, .knobs = {0, 0, 1, 1}, .sync_seconds = asked});
    Audio click(36000);
    click[0] = 0.1F;
    const Audio audio = player.play(click);
    const auto loudest = std::max_element(audio.begin() + 100, audio.end()) - audio.begin();
    CHECK_THAT(static_cast<double>(loudest) / rate, WithinAbs(heard, 5e-4));
  }
}

TEST_CASE("sync sets a phaser's cycle") {
  SlotPlayer player({.circuit = phaser, .knobs = {0, 0.5F, 0.5F, 0}, .sync_seconds = 0.25});
  const Audio audio = player.play(sine(1000, 0.1, 1, rate));
  CHECK(difference_db(between(audio, rate, 0.5, 0.75), between(audio, rate, 0.75, 1)) < -50);
  CHECK(difference_db(between(audio, rate, 0.5, 0.75), between(audio, rate, 0.625, 0.875)) > -10);
}
