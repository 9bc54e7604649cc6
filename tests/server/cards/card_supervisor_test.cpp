#include <random>

#include "server/cards/simulated_rig.hpp"

using namespace reedbar::server;

TEST_CASE("A card that drops out plays again, however short the gap, without a detour") {
  SimulatedRig rig;
  CHECK(rig.after(5s).empty());
  CHECK(rig.supervisor->report().summary == "waiting for a sound card");
  rig.plug("Interface");
  rig.plug("Piano");
  REQUIRE(rig.after(5s) == "Interface");
  rig.pull("Interface");
  rig.after(std::chrono::milliseconds(GENERATE(0, 10, 300)));
  rig.plug("Interface");
  CHECK(rig.after(500ms) == "Interface");
  CHECK(rig.starts == 2);
}

TEST_CASE("A second card stands in, and gives way again, in this boot or the next") {
  SimulatedRig rig;
  rig.plug("Interface");
  rig.after(5s);
  rig.plug("Piano");
  CHECK(rig.after(5s) == "Interface");
  rig.pull("Interface");
  CHECK(rig.after(1500ms) == "Piano");
  rig.after(5s);
  if (GENERATE(false, true)) rig.boot();
  rig.plug("Interface");
  CHECK(rig.after(500ms) == "Interface");
}

TEST_CASE("A keyboard with USB audio never takes over from an interface, whichever played first") {
  SimulatedRig rig;
  const auto evening_with = [&](const std::vector<std::string>& ids, Clock::duration apart) {
    rig.pull("Piano");
    rig.pull("Interface");
    rig.boot();
    for (const std::string& id : ids) {
      rig.plug(id);
      rig.after(apart);
    }
    return rig.after(60s);
  };
  CHECK(evening_with({"Piano"}, 0s) == "Piano");
  SECTION("it is switched on later") { CHECK(evening_with({"Interface", "Piano"}, 60s) == "Interface"); }
  SECTION("it is new, and found first") {
    evening_with({"Interface"}, 0s);
    CHECK(evening_with({"Piano", "Interface"}, 500ms) == "Interface");
  }
  evening_with({"Piano"}, 0s);
  CHECK(evening_with({"Piano", "Interface"}, 60s) == "Interface");
}

TEST_CASE("A loose lead is left for the spare card until it holds") {
  SimulatedRig rig;
  rig.plug("Interface");
  rig.plug("Spare");
  rig.after(20s);
  rig.longest_silence = 0ms;
  const auto in = std::chrono::milliseconds(GENERATE(50, 250, 1500));
  for (int flap = 0; flap < 15; ++flap) {
    rig.pull("Interface");
    rig.after(500ms);
    rig.plug("Interface");
    rig.after(in);
  }
  CHECK(rig.longest_silence < 1500ms);
  CHECK(rig.after(0s) == "Spare");
  CHECK(rig.after(3500ms) == "Interface");
}

TEST_CASE("A passing fault neither exiles the best card nor lengthens its periods") {
  SimulatedRig rig;
  rig.plug("Headphones", Habit::good, CardKind::headphones);
  rig.plug("HAT", Habit::refuses_all, CardKind::fitted);
  rig.after(std::chrono::milliseconds(GENERATE(400, 1000, 8000)));
  rig.habits["HAT"] = Habit::good;
  CHECK(rig.after(10s) == "HAT");
  CHECK(rig.format.period_frames == 128);

  rig.plug("Interface");
  rig.after(20s);
  for (int stall = 0; stall < 2; ++stall) {
    rig.audio_thread_lives = false;
    CHECK(rig.after(7s) == "HAT");
  }
}

TEST_CASE("A better card that never works is given up, after a few short gaps") {
  SimulatedRig rig;
  rig.plug("Headphones", Habit::good, CardKind::headphones);
  rig.after(5s);
  rig.plug("Interface", GENERATE(Habit::refuses_all, Habit::stalls, Habit::hangs));
  CHECK(rig.longest_silence_in(120s) < 2600ms);
  CHECK(rig.longest_silence_in(600s) == 0ms);
}

TEST_CASE("A busy card is passed over until it is free") {
  SimulatedRig rig;
  rig.plug("HAT", Habit::busy, CardKind::fitted);
  rig.plug("Interface");
  CHECK(rig.after(500ms) == "Interface");
  rig.after(60s);
  CHECK(rig.starts == 1);
  CHECK(rig.problems() == "HAT is in use\n");
  rig.habits["HAT"] = Habit::good;
  CHECK(rig.after(1500ms) == "HAT");
  CHECK(rig.problems().empty());
}

TEST_CASE("What once stood in a spare card's way is not reported when the best one drops out") {
  SimulatedRig rig;
  rig.plug("Spare", Habit::busy);
  rig.after(100ms);
  rig.plug("Hat", Habit::good, CardKind::fitted);
  rig.habits["Spare"] = Habit::good;
  CHECK(rig.after(5s) == "Hat");
  rig.pull("Hat");
  rig.after(100ms);
  CHECK(rig.problems().empty());
  CHECK(rig.supervisor->report().summary == "waiting for Hat to return");
}

TEST_CASE("A card on which jackd fails is set aside, and never interrupts the one that plays") {
  SimulatedRig rig;
  rig.plug("HAT", GENERATE(Habit::refuses_all, Habit::stalls), CardKind::fitted);
  rig.plug("Interface");
  CHECK(rig.after(2500ms) == "Interface");
  const int starts = rig.starts;
  CHECK(rig.after(600s) == "Interface");
  CHECK(rig.starts == starts);
  CHECK_THAT(rig.problems(), says("HAT is set aside"));
}

TEST_CASE("The only card is tried for ever, and with long periods if it refuses short ones") {
  SimulatedRig rig;
  rig.plug("Interface", Habit::refuses_all);
  CHECK(rig.after(60s).empty());
  CHECK(rig.starts <= 3 * 60);  // A round of three a second, at most.
  rig.habits["Interface"] = Habit::refuses_short_periods;
  CHECK(rig.after(3s) == "Interface");
  rig.after(1s);
  CHECK(rig.format == safe_format);
  CHECK_THAT(rig.problems(), says("3 periods of 512 frames, after jackd ended: cannot set period size"));
}

TEST_CASE("A jackd that lives without its audio thread is replaced, on the same card each time") {
  SimulatedRig rig;
  rig.plug("Interface");
  rig.plug("Piano");
  for (int time = 0; time < 4; ++time) {
    rig.after(60s);
    rig.audio_thread_lives = false;
    CHECK(rig.after(1200ms) == "Interface");
    CHECK(rig.format.period_frames == 128);
  }
}

TEST_CASE("The mixer is set unless jack.conf says to keep it") {
  const bool set_mixer = GENERATE(false, true);
  SimulatedRig rig({.card = "Gone", .set_mixer = set_mixer});
  rig.plug("Interface");
  rig.after(60s);
  CHECK(rig.mixers_set == (set_mixer ? 2 : 0));
  CHECK_THAT(rig.problems(), says("Gone, which jack.conf names, is not plugged in"));
}

TEST_CASE("Whatever is plugged, pulled or stalls, a good card is heard again in time") {
  std::minstd_rand random(GENERATE(range(1, 9)));
  SimulatedRig rig;
  rig.plug("Headphones", Habit::good, CardKind::headphones);
  rig.after(1s);
  for (int round = 0; round < 40; ++round) {
    for (auto events = 1 + random() % 3; events > 0; --events) {
      rig.after(std::chrono::milliseconds(random() % 800));
      const bool is_hat = random() % 2 == 0;
      const std::string id = is_hat ? "HAT" : "Interface";
      const auto choice = random() % 4;
      const auto habit = is_hat ? static_cast<Habit>(random() % 6) : static_cast<Habit>(random() % 2);
      if (choice < 2) rig.plug(id, habit, is_hat ? CardKind::fitted : CardKind::usb);
      if (choice == 2) rig.pull(id);
      if (choice == 3 && rig.after(12s) != "Headphones") rig.audio_thread_lives = false;
    }
    CAPTURE(round);
    REQUIRE(rig.longest_silence_in(15s) < 2600ms);  // The server needs the rest of the 3 s to reconnect.
  }
}
