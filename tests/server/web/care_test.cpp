#include <fmt/core.h>

#include <filesystem>

#include "server/test_stage.hpp"
#include "server/web/json.hpp"
#include "server/web/session.hpp"
#include "stage/backup.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"

using namespace reedbar;
using namespace reedbar::server;
using namespace std::chrono_literals;
using test::Arguments;
using web::CareDesk;

namespace {

/// Nothing watches for the request to power off: it is a file in a scratch folder.
struct CaredFor {
  std::unique_ptr<web::Session> visit(std::string_view host = "192.168.4.2") {
    auto session = std::make_unique<web::Session>(*IpAddress::parse(host), gate, peers, desk, now);
    while (session->has_output()) session->take_output();
    return session;
  }

  std::unique_ptr<web::Session> visit_with_pin() {
    auto session = visit();
    say(*session, R"(["/reedbar/web/unlock","246810"])");
    while (session->has_output()) session->take_output();
    return session;
  }

  std::string hear(web::Session& session) {
    REQUIRE(test::eventually([&] { return caretaker.tick(rig.stage(), now), session.has_output(); }));
    return session.take_output();
  }

  std::string say(web::Session& session, std::string_view frame) {
    session.receive(frame, true, now);
    return hear(session);
  }

  std::string download(web::Session& session, const std::string& what) {
    const Message offer = web::from_json(say(session, R"(["/reedbar/care/)" + what + "\"]"));
    REQUIRE(offer.address == "/reedbar/care/file");
    std::string file;
    while (std::ssize(file) < std::get<std::int32_t>(offer.arguments.at(0))) {
      session.receive(R"(["/reedbar/care/more"])", true, now);
      file += session.take_bytes().value();
    }
    return file;
  }

  std::string restore(web::Session& session, std::string_view file) {
    std::string answer = say(session, fmt::format(R"(["/reedbar/care/restore","rig.zip",{}])", file.size()));
    for (std::size_t at = 0; answer == R"(["/reedbar/care/more"])"; at += CareDesk::piece_bytes) {
      session.receive_bytes(file.substr(at, CareDesk::piece_bytes), true, now);
      answer = hear(session);
    }
    return answer;
  }

  test::TestStage rig;
  test::Scratch machine;
  Clock::time_point now = Clock::time_point() + 1h;
  Caretaker caretaker{{rig.folder().path(), machine.path("power-off"), machine.path()}};
  CareDesk desk{caretaker};
  web::PinGate gate{"246810"};
  PeerQueues peers;
};

}  // namespace

TEST_CASE_METHOD(CaredFor, "Looking after the rig needs the PIN, even from this machine, and is no command of OSC") {
  const auto phone = visit(), laptop = visit("127.0.0.1");
  for (const std::string leaf : {"power_off", "backup", "replaced", "take", "upload", "restore", "more"}) {
    const std::string frame = R"(["/reedbar/care/)" + leaf + "\"]";
    CHECK(say(*phone, frame) == R"(["/reedbar/web/locked","needed",0])");
    CHECK(say(*laptop, frame) == R"(["/reedbar/care/locked","needed",0])");
    CHECK_THAT(rig.send("/care/" + leaf), says("unknown address"));
  }
  CHECK(say(*laptop, R"(["/reedbar/web/unlock","111111"])") == R"(["/reedbar/care/locked","wrong",0])");
  CHECK_THAT(say(*laptop, R"(["/reedbar/care/power_off"])"), says("locked"));
  CHECK_FALSE(std::filesystem::exists(machine.path("power-off")));
  CHECK(say(*laptop, R"(["/reedbar/web/unlock","246810"])") == R"(["/reedbar/care/unlocked"])");
  CHECK_THAT(say(*laptop, R"(["/reedbar/care/power_off"])"), says("/care/done"));
  CHECK(std::filesystem::exists(machine.path("power-off")));
  CHECK_THROWS_WITH(Caretaker({}).power_off(), says("only a rig that runs as reedbar.service"));
}

TEST_CASE_METHOD(CaredFor, "A restore brings back the rig as it was, but never louder, and can be undone") {
  const auto phone = visit_with_pin();
  rig.folder().write("circuits/big.lib", std::string(2 * CareDesk::piece_bytes, '*'));
  rig.send("/param/bark", {0.8F});
  rig.send("/param/master", {-6});
  rig.send("/preset/save", {"Verse"});
  rig.send("/setlist/add", {"Verse", "Opener"});
  const SavedState at_home = rig.stage().remember();
  const std::string backup = download(*phone, "backup");

  rig.send("/preset/delete", {"Verse"});
  rig.send("/param/bark", {0.1F});
  rig.send("/preset/save", {"Solo"});
  rig.folder().write("scales/fifths.scl", "Fifths\n2\n3/2\n2/1\n");
  rig.send("/scale/load", {"fifths"});
  REQUIRE(rig.comes("/scale/current", {"fifths"}));
  const float master_db = GENERATE(0.F, -30.F);
  rig.send("/param/master", {master_db});
  const SavedState on_stage = rig.stage().remember();

  CHECK_THAT(restore(*phone, backup.substr(0, backup.size() - 1)), says("failed") && says("its end is missing"));
  CHECK(rig.stage().remember() == on_stage);
  CHECK_THAT(restore(*phone, backup), says("/care/done"));
  SavedState expected = at_home;
  expected.values.set(Param::master, std::min(-6.F, master_db));
  CHECK(format_state(rig.stage().remember()) == format_state(expected));
  CHECK(rig.comes("/preset/user", {"Verse"}));

  CHECK_THAT(restore(*phone, download(*phone, "replaced")), says("/care/done"));
  CHECK(rig.comes("/preset/user", {"Solo"}));
  CHECK(rig.value("bark") == 0.1F);
  CHECK(rig.comes("/scale/current", {"fifths"}));
}

TEST_CASE_METHOD(CaredFor, "A file is refused by its name or size before a byte of it is sent") {
  const auto phone = visit_with_pin();
  CHECK_THAT(say(*phone, R"(["/reedbar/care/upload","../a.ped",9])"), says("not a path"));
  CHECK_THAT(say(*phone, R"(["/reedbar/care/upload","a.wav",9000000000])"), says("limit of 8 MiB"));
  CHECK_THAT(say(*phone, R"(["/reedbar/care/upload","a.wav",0])"), says("it is empty"));
  CHECK_THAT(say(*phone, R"(["/reedbar/care/upload","a.wav",-1])"), says("whole number"));
  CHECK_THAT(say(*phone, R"(["/reedbar/care/restore","a.zip",67108865])"), says("limit of 64 MiB"));
  CHECK_THAT(say(*phone, R"(["/reedbar/care/more"])"), says("no file is waiting"));
  phone->receive_bytes("?", true, now);
  CHECK_THAT(hear(*phone), says("no file was expected"));
  say(*phone, R"(["/reedbar/care/upload","a.wav",2])");
  phone->receive_bytes("???", true, now);
  CHECK_THAT(hear(*phone), says("longer than was announced"));
}

TEST_CASE_METHOD(CaredFor, "One browser sends at a time, and one that stalls or leaves gives way") {
  auto first = visit_with_pin();
  const auto second = visit_with_pin();
  const std::string_view announcement = R"(["/reedbar/care/upload","a.wav",100])";
  CHECK_THAT(say(*first, announcement), says("more"));
  CHECK_THAT(say(*second, announcement), says("busy"));
  second->receive_bytes("?", true, now);
  CHECK_THAT(hear(*second), says("no file was expected"));
  SECTION("stalls") { now += CareDesk::patience; }
  SECTION("leaves") { first.reset(); }
  CHECK_THAT(say(*second, announcement), says("more"));
}

TEST_CASE("A Pi is hot from 80 until under 75 degrees, and a dip in its supply is shown for a minute") {
  const test::Scratch sys;
  sys.write("class/thermal/thermal_zone0/type", "x86_pkg_temp\n");
  sys.write("class/thermal/thermal_zone0/temp", "95000\n");
  BoardWatch watch(sys.path());
  const auto start = Clock::time_point() + 1h;
  CHECK(watch.look(start) == BoardHealth{});
  sys.write("class/thermal/thermal_zone1/type", "cpu-thermal\n");
  sys.write("class/hwmon/hwmon1/name", "rpi_volt\n");
  const auto look = [&](Clock::duration after, const char* millidegrees, const char* alarm) {
    sys.write("class/thermal/thermal_zone1/temp", millidegrees);
    sys.write("class/hwmon/hwmon1/in0_lcrit_alarm", alarm);
    return watch.look(start + after);
  };
  CHECK(look(10s, "79999\n", "0\n") == BoardHealth{79, false, false});
  CHECK(look(11s, "80000\n", "1\n") == BoardHealth{80, true, true});
  CHECK(look(70s, "75000\n", "0\n") == BoardHealth{75, true, true});
  CHECK(look(71s, "74999\n", "0\n") == BoardHealth{74, false, false});
}
