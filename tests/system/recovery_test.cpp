#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <filesystem>
#include <fstream>

#include "support/catch.hpp"
#include "support/paths.hpp"
#include "system/support/jack.hpp"
#include "system/support/probe.hpp"
#include "system/support/rig.hpp"

using namespace reedbar::test;

namespace {

void check_plays_in_tune(const Jack& jack) {
  Probe probe(jack.name());
  probe.wait_until_plugged_in();
  CHECK(jack.connected("reedbar:out_r", "system:playback_2"));
  probe.note_on(69);
  REQUIRE(probe.sounds());
  CHECK_THAT(frequency_near(probe.record(0.3), 440, probe.sample_rate()), WithinRel(440, 0.002));
}

/// Stands where systemd would.
class NotifySocket {
 public:
  NotifySocket() {
    sockaddr_un address{AF_UNIX};
    path().copy(address.sun_path, sizeof address.sun_path - 1);
    REQUIRE(::bind(descriptor_, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0);
  }
  ~NotifySocket() { ::close(descriptor_); }

  std::string path() const { return folder_.path("notify"); }

  /// Waits for that line, passing over others.
  bool hears(const std::string& line, double seconds = 20) const {
    const auto arrived = [&] {
      std::array<char, 256> bytes{};
      for (ssize_t count = 0; (count = ::recv(descriptor_, bytes.data(), bytes.size(), MSG_DONTWAIT)) > 0;) {
        if (std::string(bytes.data(), count) == line) return true;
      }
      return false;
    };
    return eventually(arrived, seconds);
  }

 private:
  Scratch folder_;
  int descriptor_ = ::socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
};

}  // namespace

TEST_CASE("The server waits for JACK, and comes back after its end, its death, and changes of rate and buffer size") {
  Jack jack(Jack::Start::later);
  Rig rig(jack.name());
  rig.start({"--set", "trem_depth=0"});
  CHECK(rig.logs("waiting for JACK: no server is running"));
  CHECK_THAT(rig.log(), says("JACK_NO_AUDIO_RESERVATION=1"));
  CHECK(jack.tool({"jack_lsp"}).status != 0);  // It has not started one.
  rig.osc().send("/subscribe");
  CHECK(rig.osc().hears("/audio", {"waiting", 0, 0}));

  jack.start();
  check_plays_in_tune(jack);

  // Someone's own cable is restored too.
  REQUIRE(jack.tool({"jack_connect", "reedbar:out_l", "system:playback_2"}).status == 0);
  jack.tool({"jack_bufsize", "256"});
  CHECK(rig.osc().hears("/audio", {"running", 48000, 256}));
  check_plays_in_tune(jack);

  for (const auto& [signal, rate] : {std::pair{SIGTERM, 44100}, std::pair{SIGKILL, 96000}}) {
    jack.stop(signal);
    jack.start(rate, 1024);
    CHECK(rig.osc().hears("/audio", {"running", rate, 1024}));
    check_plays_in_tune(jack);
    CHECK(jack.connected("reedbar:out_l", "system:playback_2"));
  }
  CHECK(rig.stop() == 0);
}

TEST_CASE("The server comes back, with its present sound, even if closing the JACK client hangs") {
  Jack jack;
  Rig rig(jack.name());
  rig.start({"--set", "bark=0.1", "--set", "trem_depth=0"},
            {"LD_PRELOAD=" + build_path("tests/system/libhanging-close.so"), "ASAN_OPTIONS=verify_asan_link_order=0"});
  REQUIRE(rig.logs("playing as JACK client"));
  rig.osc().send("/param/bark", {0.7F});
  jack.stop(SIGKILL);
  jack.start();
  CHECK(rig.logs("the JACK library has hung"));
  check_plays_in_tune(jack);
  CHECK(rig.osc().value("bark") == 0.7F);
  CHECK(rig.stop() == 0);
}

TEST_CASE("systemd's watchdog is fed while JACK is awaited or audio runs, and not while it stalls") {
  Jack jack(Jack::Start::later);
  const NotifySocket systemd;
  Rig rig(jack.name());
  rig.launch({}, {"NOTIFY_SOCKET=" + systemd.path(), "WATCHDOG_USEC=800000", "WATCHDOG_PID"});
  CHECK(systemd.hears("READY=1"));
  CHECK(systemd.hears("STATUS=Waiting for JACK"));
  CHECK(systemd.hears("WATCHDOG=1"));

  jack.start();
  CHECK(systemd.hears("STATUS=Playing"));
  CHECK(systemd.hears("WATCHDOG=1"));

  jack.signal(SIGSTOP);
  CHECK(systemd.hears("STATUS=Audio has stalled"));
  CHECK_FALSE(systemd.hears("WATCHDOG=1", 0.8));
  jack.signal(SIGCONT);
  CHECK(systemd.hears("WATCHDOG=1"));

  rig.process().signal(SIGTERM);
  CHECK(systemd.hears("STOPPING=1"));
  CHECK(rig.process().wait(20) == 0);
}

TEST_CASE("The configuration chooses ports by pattern, and a cable pulled by hand stays out") {
  const Jack jack;
  Rig rig(jack.name());
  const std::string file = rig.state().write(
      "rig.toml", "[jack]\noutputs = ['*PLAYBACK_2', '*playback_1']\nkeyboards = ['stage*']\nignore = '*pads*'\n");
  rig.start({"--config", file});
  const Probe pads(jack.name(), "stage-pads");
  const Probe synth(jack.name(), "synth");
  Probe piano(jack.name(), "stage-piano");
  piano.wait_until_plugged_in();
  CHECK_FALSE(pads.plugged_in());
  CHECK_FALSE(synth.plugged_in());
  CHECK(jack.connected("reedbar:out_l", "system:playback_2"));
  CHECK(jack.connected("reedbar:out_r", "system:playback_1"));

  jack.tool({"jack_disconnect", "reedbar:out_l", "system:playback_2"});
  const Probe later(jack.name(), "stage-organ");
  later.wait_until_plugged_in();
  CHECK_FALSE(jack.connected("reedbar:out_l", "system:playback_2"));

  const Outcome doctor =
      run({{build_path("src/reedbar"), "doctor", "--config", file, "--state-dir", rig.state().path()},
           {jack.environment()}});
  CHECK(doctor.status == 0);
  CHECK_THAT(doctor.output, says("running at 48000 Hz with 512 frames") && says("stage-piano:keys\n") &&
                                says("synth:keys (left alone)") && says("Buffer size") && says("CPU governor") &&
                                says("Sound card") && says("Limits") && says("fix: start jackd with --realtime"));
}

TEST_CASE("Without real-time priority or locked memory the server plays, and says so") {
  const Jack jack;
  Rig rig(jack.name());
  rig.start({"--set", "trem_depth=0"}, {}, {"prlimit", "--rtprio=0", "--memlock=65536"});
  check_plays_in_tune(jack);
  CHECK(rig.logs("memory is not locked"));
  CHECK(rig.logs("no real-time priority"));
}

// Only root can be another user.
TEST_CASE("When JACK belongs to another user, the log names that cause") {
  if (::getuid() != 0) {
    WARN("skipped: it needs root");
    return;
  }
  const std::string name = "reedbar-test-other";
  const Process jackd({{"setpriv", "--reuid=65534", "--regid=65534", "--clear-groups", "--pdeathsig=TERM", "jackd",
                        "--name", name, "--no-realtime", "--port-max", "64", "-d", "dummy"},
                       {"JACK_NO_AUDIO_RESERVATION=1"}});
  Rig rig(name);
  rig.start();
  INFO(jackd.errors());
  CHECK(rig.logs("belong to the user nobody"));
  CHECK_THAT(rig.log(), says("JACK_PROMISCUOUS_SERVER=jack"));
}

// Run as a user of a reserved number, because all of a user's JACK programs share the database.
TEST_CASE("A database that libjack left unfinished is made anew, not waited for") {
  if (::getuid() != 0) {
    WARN("skipped: it needs root");
    return;
  }
  const std::string folder = "/dev/shm/jack_db-65533";
  const std::string index = folder + "/__db.001";
  std::filesystem::create_directory(folder);
  std::ofstream(index).close();
  for (const std::string& path : {folder, index}) REQUIRE(::lchown(path.c_str(), 65533, 65533) == 0);

  Rig rig;
  rig.start({}, {},
            {"setpriv", "--reuid=65533", "--regid=65533", "--clear-groups", "--pdeathsig=TERM",
             "--inh-caps=+dac_override", "--ambient-caps=+dac_override"});  // To reach the build, wherever it is.
  CHECK(rig.logs("removed JACK's unfinished database in " + folder));
  CHECK(rig.logs("waiting for JACK"));
  CHECK(eventually([&] { return contents(index).find_first_not_of('\0') < 4; }));
  rig.stop();
  std::filesystem::remove_all(folder);
}

TEST_CASE("Midi Through plays, but does not count as a keyboard") {
  const Jack jack;
  Rig rig(jack.name());
  rig.start();
  Probe through(jack.name(), "Midi Through");
  through.wait_until_plugged_in();
  through.note_on(69);
  CHECK(through.sounds());
  const Probe piano(jack.name(), "piano");
  rig.osc().send("/subscribe");
  CHECK(rig.osc().hears("/keyboards", {piano.keyboard()}));
}

TEST_CASE("At a rate that the engine cannot run at, the server says so once and waits") {
  Jack jack(Jack::Start::later);
  jack.start(8000, 512);
  Rig rig(jack.name());
  rig.start();
  CHECK(rig.logs(" 8000 Hz"));
  jack.stop(SIGTERM);
  jack.start();
  check_plays_in_tune(jack);
  CHECK(rig.log().find(" 8000 Hz") == rig.log().rfind(" 8000 Hz"));
}
