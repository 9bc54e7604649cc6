#include <algorithm>
#include <array>
#include <thread>

#include "effects/slot/pedal.hpp"
#include "engine/tuning.hpp"
#include "server/test_stage.hpp"
#include "support/catch.hpp"
#include "support/heap.hpp"
#include "support/process.hpp"

using namespace reedbar;
using namespace reedbar::test;
using server::MidiBytes;

TEST_CASE("The audio thread never touches the heap, even to swap circuits and tunings") {
  server::AudioThread audio(48000);
  server::EngineHandle engine;
  engine.attach(audio.link());
  engine.set(Param::circuit, file_choice);
  std::array<float, 1024> left{}, right{};
  long calls = 0;
  for (std::uint8_t round = 0; round < 30; ++round) {
    engine.load(
        engine.values(),
        {.pedals = {std::make_shared<effects::Pedal>("R1 in out 1k\nR2 out 0 9k\n.input in\n.output out", "", 48000)},
         .tuning = std::make_shared<const Tuning>(Tuning::equal_temperament())});
    engine.play({0x90, static_cast<std::uint8_t>(40 + round), 100});
    if (round == 5) engine.panic();
    engine.tick(server::Clock::now());
    audio.link()->release_wanted = round == 9;
    calls += heap_calls_in([&] {
      audio.begin(left, right);
      audio.midi(3, MidiBytes{0xc0, round});
      audio.midi(4, MidiBytes{0xb0, round % 2 == 0 ? std::uint8_t{64} : std::uint8_t{121}, 127});
      audio.finish();
    });
  }
  CHECK(calls == 0);
  CHECK(db(peak(left)) > -40);
}

TEST_CASE("A keyboard's note lands on its frame, whatever the lengths of the periods") {
  const auto render = [](const std::vector<std::size_t>& lengths) {
    server::AudioThread audio(48000);
    Audio left(4096), right(4096);
    constexpr std::size_t strike = 700;
    std::size_t start = 0;
    for (const std::size_t length : lengths) {
      audio.begin({left.data() + start, length}, {right.data() + start, length});
      if (start <= strike && strike < start + length) audio.midi(strike - start, MidiBytes{0x90, 60, 100});
      audio.finish();
      start += length;
    }
    return left;
  };
  const Audio whole = render({4096});
  CHECK(whole == render({1, 0, 17, 682, 1, 3395}));
  CHECK(db(peak(AudioView(whole).first(700))) < -100);
  CHECK(db(peak(AudioView(whole).first(1100))) > -40);
}

TEST_CASE("A flood is taken a bounded amount at a time, and no release is lost") {
  server::AudioThread audio(48000);
  server::EngineHandle engine;
  engine.attach(audio.link());
  for (std::uint8_t key = 40; key < 80; ++key) engine.play({0x90, key, 100});
  for (int i = 0; i < 20000; ++i) engine.play({0xb0, 64, static_cast<std::uint8_t>(i % 128)});
  for (std::uint8_t key = 40; key < 80; ++key) engine.play({0x80, key, 0});
  engine.play({0xb0, 64, 3});

  std::array<float, 32> left{}, right{};
  const auto period = [&] {
    audio.begin(left, right);
    audio.finish();
  };
  const std::size_t queued = audio.link()->remote_midi.size_approx();
  period();
  CHECK(audio.link()->remote_midi.size_approx() == queued - server::AudioThread::max_remote_messages_per_period);
  engine.tick(server::Clock::now());
  CHECK(engine.status().keys_down == 40);
  for (int i = 0; i < 12; ++i) {
    period();
    engine.tick(server::Clock::now());
  }
  CHECK(engine.status().keys_down == 0);
  CHECK(engine.status().pedal_value == 3);
}

TEST_CASE("Releasing what was played from afar leaves the keyboard's notes") {
  TestStage rig;
  rig.play(0, {{0x90, 40, 100}});
  rig.send("/note_on", {60, 100});
  rig.send("/midi", {MidiBytes{0x95, 64, 100}});
  rig.send("/midi", {MidiBytes{0xb5, 64, 127}});
  rig.play(0.2);
  CHECK(rig.keys_down() == 3);
  CHECK(rig.last("/touch").at(4) == server::Argument(1.F));
  rig.send("/release");
  rig.play(0.2);
  CHECK(rig.keys_down() == 1);
  CHECK(rig.last("/touch").at(4) == server::Argument(0.F));
}

TEST_CASE("The newest value crosses threads whole and in order") {
  patch::Latest<std::array<int, 64>> latest;
  constexpr int count = 100000;
  const std::jthread writer([&] {
    for (std::array<int, 64> value{}; value[0] < count; latest.write(value)) value.fill(value[0] + 1);
  });
  for (int seen = 0; seen < count; std::this_thread::yield()) {
    if (const auto* value = latest.read()) {
      if ((*value)[0] <= seen || std::ranges::count(*value, (*value)[0]) != 64) FAIL("torn or stale after " << seen);
      seen = (*value)[0];
    }
  }
  CHECK(latest.read() == nullptr);
}

TEST_CASE("Queues from other threads keep their order, and one that stops reading is closed") {
  server::PeerQueues peers;
  const auto echo = [](const server::Message& command, const auto& peer) { peer->reply(command); };
  std::atomic<bool> in_order = false;
  {
    const std::jthread browser([&] {
      const auto line = peers.connect();
      int sent = 0, received = 0;
      while (sent < 200 && line->post({"/reedbar/note_on", {sent}})) ++sent;
      for (bool good = true; good && received < sent;) {
        for (const auto& reply : line->receive(std::chrono::seconds(20))) {
          good &= reply.arguments == Arguments{received++};
        }
        in_order = good && received == 200;
      }
      line->close();
    });
    bool released = false;
    const auto echo_and_watch = [&](const server::Message& command, const auto& peer) {
      released = command.address == "/reedbar/release";
      echo(command, peer);
    };
    CHECK(eventually([&] { return peers.serve(echo_and_watch), released; }));
  }
  CHECK(in_order);

  const auto stuck = peers.connect();
  stuck->subscribe({}, {});
  peers.serve(echo);
  for (int i = 0; i < 5000; ++i) peers.broadcast({"/reedbar/text", {std::string(1000, 'x')}});
  CHECK_FALSE(stuck->is_open());
  CHECK_FALSE(stuck->post({}));
}
