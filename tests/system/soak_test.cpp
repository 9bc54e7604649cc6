#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <random>
#include <thread>

#include "engine/parameters.hpp"
#include "server/timing.hpp"
#include "support/catch.hpp"
#include "system/support/jack.hpp"
#include "system/support/probe.hpp"
#include "system/support/rig.hpp"

// scripts/soak runs this. Each round is a stretch of playing and one restart of JACK.
using namespace reedbar;
using namespace reedbar::test;
using server::Clock;

namespace {

constexpr int program_changes_per_round = 5;

int setting(const char* name, int fallback) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::atoi(value) : fallback;
}

double seconds_since(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

long process_figure(int process, const std::string& label) {
  std::ifstream status("/proc/" + std::to_string(process) + "/status");
  long figure = -1;
  for (std::string word; status >> word;) {
    if (word == label) status >> figure;
  }
  return figure;
}

// A thousand messages a second, restarts or not: faders of the sound, and a note now and then.
void flood(const std::stop_token& stop, int port, std::atomic<long>& sent) {
  constexpr const char* faders[] = {"trem_depth", "trem_rate",  "bark", "drive_gain",
                                    "circuit_1",  "tube_drive", "width"};
  const OscClient osc(port);
  std::minstd_rand random(1);
  const auto start = Clock::now();
  for (int key = 0; !stop.stop_requested() || sent % 100 != 0; ++sent) {
    std::this_thread::sleep_until(start + std::chrono::milliseconds(sent));
    if (sent % 100 == 0) {
      osc.send("/note_on", {key = 72 + static_cast<int>(random() % 12), 60});
    } else if (sent % 100 == 50) {
      osc.send("/note_off", {key});
    } else {
      osc.send(std::string("/fader/") + faders[random() % std::size(faders)],
               {static_cast<float>(random() % 100) / 99});
    }
  }
}

// The pad unit has one of each kind of mapping.
constexpr const char* soak_configuration = R"([devices]
"pads:*" = ["controllers"]
[controllers]
master = 7
hammer = { cc14 = 16 }
noise = { nrpn = 300 }
age = { cc = 20, mode = "relative_64" }
drive_on = { note = 36, channel = 10 }
tube_bright = { cc = 80, mode = "latching" }
)";

// Its other pad and its program change must do nothing, and its pedal must come up when it goes.
void work_the_pads(Probe& pads, std::minstd_rand& random) {
  const auto any = [&](int lowest = 0, int count = 128) {
    return static_cast<std::uint8_t>(lowest + random() % count);
  };
  pads.send_together({{0xb0, 7, any(118, 10)},
                      {0xb0, 16, any()},
                      {0xb0, 48, any()},
                      {0xb0, 99, 2},
                      {0xb0, 98, 44},
                      {0xb0, 6, any()},
                      {0xb0, 20, any(63, 3)},
                      {0x99, 36, 100},
                      {0x89, 36, 0},
                      {0xb0, 80, any()},
                      {0x99, 38, 100},
                      {0xc0, 3},
                      {0xb0, 64, 127}});
}

struct Tally {
  int program_changes = 0;
  int notes = 0;
  double peak = 0;
};

// It ends with the pad unit unplugged, and a key and the pedal down for JACK to be taken from under them.
void play(const Jack& jack, Probe& probe, double seconds, std::minstd_rand& random, Tally& tally) {
  Probe pads(jack.name(), "pads");
  pads.wait_until_plugged_in();
  pads.sense(true);
  double round_peak = 0;
  int changes = 0;
  probe.control(64, 127);
  for (const auto start = Clock::now(); seconds_since(start) < seconds || changes < program_changes_per_round;) {
    if (changes < program_changes_per_round && seconds_since(start) >= changes * seconds / program_changes_per_round) {
      probe.send({0xc0, static_cast<std::uint8_t>(random() % 16)});
      ++changes;
    }
    const auto key = static_cast<std::uint8_t>(33 + random() % 39);
    probe.note_on(key, static_cast<std::uint8_t>(20 + random() % 108));
    work_the_pads(pads, random);
    std::this_thread::sleep_for(std::chrono::milliseconds(60));
    probe.note_off(key);
    ++tally.notes;
    const Audio audio = probe.take_audio();
    REQUIRE(all_finite(audio));
    round_peak = std::max(round_peak, peak(audio));
  }
  probe.note_on(36);
  CHECK(db(round_peak) > -40);
  tally.peak = std::max(tally.peak, round_peak);
  tally.program_changes += changes;
}

// The flood keeps up to 12 reeds fading; it holds one key at a time, and none for half of the time.
void check_nothing_sticks(Probe& probe, OscClient& osc) {
  probe.note_off(36);
  probe.control(64, 0);
  CHECK(eventually([&] { return osc.status().keys_down == 0; }));
  CHECK(eventually([&] { return osc.status().reeds <= 12; }, 5));
  CHECK(osc.status().faults == 0);
  probe.control(64, 127);
  probe.note_on(36);
}

}  // namespace

TEST_CASE("Soak", "[.soak]") {
  const int rounds = setting("SOAK_RESTARTS", 4);
  const double seconds_per_round = static_cast<double>(setting("SOAK_SECONDS", 16)) / rounds;
  Jack jack;
  Rig rig(jack.name());
  rig.state().write("config/reedbar/config.toml", soak_configuration);
  rig.start();
  std::atomic<long> sent = 0;
  std::jthread flooder(flood, rig.osc_port(), std::ref(sent));
  std::minstd_rand random(2);
  Tally tally;
  std::vector<long> resident_kib;
  double slowest_recovery_seconds = 0;

  const auto start = Clock::now();
  std::optional<Probe> probe(jack.name());
  probe->wait_until_plugged_in();
  for (int round = 0; round < rounds; ++round) {
    try {
      play(jack, *probe, seconds_per_round, random, tally);
    } catch (const std::runtime_error& error) {
      FAIL(error.what() << '\n' << rig.log() << jack.log());
    }
    check_nothing_sticks(*probe, rig.osc());
    resident_kib.push_back(process_figure(rig.process().id(), "VmRSS:"));
    probe.reset();
    jack.stop(round % 2 == 0 ? SIGKILL : SIGTERM);
    const auto stopped = Clock::now();
    jack.start(round % 4 < 2 ? 44100 : 48000);
    probe.emplace(jack.name()).wait_until_plugged_in();
    slowest_recovery_seconds = std::max(slowest_recovery_seconds, seconds_since(stopped));
    CHECK(jack.connected("reedbar:out_l", "system:playback_1"));
    std::cout << "round " << round + 1 << " of " << rounds << ": " << resident_kib.back() << " KiB resident"
              << std::endl;
  }
  play(jack, *probe, 1, random, tally);
  flooder.request_stop();
  flooder.join();
  probe->note_off(36);
  probe->control(64, 0);
  CHECK(eventually([&] { return rig.osc().status().reeds == 0; }));
  CHECK(probe->falls_silent(60));
  CHECK(rig.osc().value("master") > -5);

  // The first half fills the allocator's pools and touches each effect's memory.
  const auto middle = resident_kib.begin() + rounds / 2;
  const long growth_kib =
      *std::max_element(middle, resident_kib.end()) - *std::max_element(resident_kib.begin(), middle);
  CHECK(growth_kib < 2048);
  CHECK(slowest_recovery_seconds < 5);
  std::cout << seconds_since(start) << " s, " << tally.notes << " notes, " << tally.program_changes
            << " program changes, " << sent << " OSC messages, " << rounds << " restarts\npeak " << db(tally.peak)
            << " dBFS, slowest recovery " << slowest_recovery_seconds << " s, memory grew " << growth_kib
            << " KiB in the second half" << std::endl;
  CHECK_THAT(rig.log(), !says("has hung"));
  CHECK(rig.stop() == 0);
}
