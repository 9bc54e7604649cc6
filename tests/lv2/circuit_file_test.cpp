#include <lv2/atom/atom.h>
#include <sys/stat.h>

#include <algorithm>
#include <clocale>
#include <cstdlib>
#include <random>

#include "lv2/host/circuits.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"
#include "text/decode.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

/// The process in a locale that writes 1.234,5.
class DecimalComma {
 public:
  DecimalComma() {
    const std::string rules =
        scratch_.write("rules", "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n");
    const std::string letters =
        scratch_.write("letters", "<code_set_name> ASCII\nCHARMAP\n<U0000>..<U007F> \\x00\nEND CHARMAP\n");
    run({{"localedef", "-c", "-f", letters, "-i", rules, scratch_.path("comma")}});
    ::setenv("LOCPATH", scratch_.path().c_str(), 1);
    std::setlocale(LC_NUMERIC, "comma");
    ::unsetenv("LOCPATH");
  }
  ~DecimalComma() { std::setlocale(LC_NUMERIC, "C"); }

 private:
  Scratch scratch_;
};

}  // namespace

TEST_CASE("A loaded file plays, and is announced without being asked for") {
  const Scratch scratch;
  Instance effect(circuit_uri);
  CHECK_THAT(gain_db(effect), near_db(0));
  const std::string path = scratch.write(
      "Fader ü.ped",
      ".title Fader\n.input in\n.output out\nPOT1 0 out in 10k 0.25 name=Gain\nSW1 out 0 OPEN name=Mute\n");
  effect["circuit_1"] = 0.1F;
  effect["circuit_2"] = 0;
  effect.send(set_circuit_file(path));
  CHECK_THAT(gain_db(effect), near_db(-20));

  CHECK(effect.notifications.at(0) == set_circuit_file(path));
  CHECK(effect.notifications.back() == lv2::Protocol(urid_map()).state_changed());
  const Announced announced = take_announced(effect);
  CHECK(announced.title() == "Fader");
  const auto knobs = announced.report.value_or(lv2::FileReport{}).info.knobs;
  REQUIRE(knobs.size() == 2);
  CHECK((knobs[0].name == "Gain" && knobs[0].position == 0.25 && !knobs[0].is_switch));
  CHECK((knobs[1].name == "Mute" && knobs[1].is_switch));

  effect.send(lv2::Protocol(urid_map()).get());
  CHECK(take_announced(effect).path == path);
  effect.send(set_circuit_file(""));
  CHECK_THAT(gain_db(effect), near_db(0));
}

TEST_CASE("The piano plays through the file while its slot is set to it") {
  const Scratch scratch;
  const auto level_db = [&](float slot) {
    Instance piano(piano_uri);
    piano["circuit"] = slot;
    piano.send(set_circuit_file(scratch.write("pad.ped", pad_netlist(20))));
    return db(rms(piano.play(9600, {midi(0, {0x90, 69, 100})})));
  };
  CHECK_THAT(level_db(1) - level_db(0), near_db(-20));
}

TEST_CASE("A file that fails says why, and leaves the previous one playing") {
  const Scratch scratch;
  Instance effect(circuit_uri);
  const std::string good = scratch.write("good.ped", pad_netlist(20));
  effect.send(set_circuit_file(good));
  REQUIRE(::mkfifo(scratch.path("pipe.ped").c_str(), 0600) == 0);
  const std::pair<std::string, std::string> failures[] = {
      {scratch.write("typo.ped", ".input in\n.output out\nR1 in out 1x0\n"), "typo.ped:3:"},
      {scratch.path("gone.ped"), "gone.ped: cannot read it: No such file"},
      {scratch.write("empty.ped", ""), "empty.ped"},
      {scratch.path("pipe.ped"), "not a file"},
      {scratch.write("huge.ped", std::string(200000, '#')), "larger than the limit of 128 KiB"},
      {scratch.write("noise.ped", std::string("RIFF\0\0\0\1\2\3", 10)), "noise.ped"},
      {"/" + std::string(3999, 'x'), "xxx"},
      {"/" + std::string(4000, 'x'), "longer than 4000 bytes"},
  };
  for (const auto& [path, cause] : failures) {
    effect.send(set_circuit_file(path));
    const Announced announced = take_announced(effect);
    CHECK_THAT(announced.cause(), says(cause));
    CHECK(text::is_utf8(announced.cause()));
    CHECK(announced.path == good);
    CHECK(announced.title() == "Pad 20");
    CHECK_THAT(gain_db(effect), near_db(-20));
  }
  CHECK_THAT(effect.log, says("typo.ped:3:"));
}

TEST_CASE("A netlist far larger than the worker's ring loads") {
  const Scratch scratch;
  Instance effect(circuit_uri);
  std::string comments;
  for (int line = 0; line < 2000; ++line) comments += "# A line of a long commentary\r\n";
  effect.send(set_circuit_file(scratch.write("long.ped", "\xEF\xBB\xBF" + comments + pad_netlist(20))));
  CHECK_THAT(gain_db(effect), near_db(-20));
}

TEST_CASE("The last good file of many quick changes wins") {
  const Scratch scratch;
  const std::string paths[] = {scratch.write("a.ped", pad_netlist(6)), scratch.write("b.ped", pad_netlist(20)),
                               scratch.path("gone.ped")};
  std::minstd_rand random(GENERATE(1, 2, 3, 4));
  Instance effect(circuit_uri);
  double expected_db = 0;
  for (int change = 0; change < 40; ++change) {
    const auto which = random() % 3;
    if (which < 2) expected_db = which == 0 ? -6 : -20;
    effect.run(random() % 600, {{0, set_circuit_file(paths[which])}});
    if (random() % 3 == 0) effect.work();
  }
  effect.play(9600);
  CHECK_THAT(gain_db(effect), near_db(expected_db));
}

TEST_CASE("What meets a full queue is sent later") {
  const Scratch scratch;
  Instance effect(circuit_uri);
  effect.worker.full = true;
  effect.notify_capacity = 32;
  effect.send(set_circuit_file(scratch.write("pad.ped", pad_netlist(20))));
  CHECK_THAT(gain_db(effect), near_db(0));
  effect.worker.full = false;
  CHECK_THAT(gain_db(effect), near_db(-20));
  CHECK(effect.notifications.empty());
  effect.notify_capacity = 200;
  effect.play(1024);
  CHECK(take_announced(effect).title() == "Pad 20");
}

TEST_CASE("Without a worker the built-in circuits play, and a file is refused with the cause") {
  Instance effect(circuit_uri, {.with_worker = false});
  effect.send(set_circuit_file("/pad.ped"));
  CHECK_THAT(take_announced(effect).cause(), says("no LV2 worker"));
  effect["circuit"] = 3;
  const Audio fuzzed = effect.process(sine(1000, 0.1, 0.3, 48000));
  CHECK(db(amplitude_at(between(fuzzed, 48000, 0.2), 3000, 48000)) > -50);
}

TEST_CASE("Damaged messages change nothing") {
  const Scratch scratch;
  Instance effect(circuit_uri);
  effect.send(set_circuit_file(scratch.write("pad.ped", pad_netlist(20))));
  const Bytes whole = set_circuit_file(scratch.write("other.ped", pad_netlist(6)));
  const auto body = lv2::body_of(as_atom(whole));
  for (std::size_t size = 0; size + 8 < body.size(); ++size) {
    effect.run(16, {{0, atom(LV2_ATOM__Object, {body.begin(), body.begin() + size})}});
  }
  CHECK_THAT(gain_db(effect), near_db(-20));
}

TEST_CASE("The file is compiled again for a new sample rate") {
  const Scratch scratch;
  Instance effect(circuit_uri);
  effect.send(
      set_circuit_file(scratch.write("corner.ped", ".input in\n.output out\nR1 in out 15.915k\nC1 out 0 10n\n")));
  effect.set_sample_rate(LV2_ATOM__Float, 96000.F);
  CHECK_THAT(gain_db(effect, 96000), near_db(-3.01));
}

TEST_CASE("Numbers read and print the same under a decimal comma") {
  const Scratch scratch;
  const auto outcome = [&] {
    Instance effect(circuit_uri);
    effect.send(set_circuit_file(scratch.write("pad.ped", ".input in\n.output out\nR1 in out 4.5k\nR2 out 0 0.5k\n")));
    effect.send(set_circuit_file(scratch.write("bad.ped", ".input in\n.output out\nPOT1 0 out in 10k 1.5\n")));
    return std::pair(gain_db(effect), take_announced(effect).cause());
  };
  const auto usual = outcome();
  const DecimalComma locale;
  REQUIRE(std::to_string(0.5) == "0,500000");
  CHECK(outcome() == usual);
  CHECK_THAT(usual.first, near_db(-20));
}
