#include <csignal>
#include <filesystem>

#include "server/cards/made_up_cards.hpp"
#include "server/cards/report.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

using namespace reedbar::test;

namespace {

/// The built reedbar-jack, with a script for jackd. scripts/test-boot has the real jackd, ALSA and kernel.
struct Supervised {
  void start(const std::string& jackd_script) {
    const Scratch& folder = kernel.scratch;
    std::filesystem::permissions(folder.write("bin/jackd", "#!/bin/sh\necho \"$$ $*\"\n" + jackd_script),
                                 std::filesystem::perms::owner_all);
    const std::string alsa = folder.write("alsa.conf", "pcm.hw { @args [ CARD ] @args.CARD.type string type null }\n");
    process.emplace(Command{
        {build_path("src/reedbar-jack")},
        {"REEDBAR_PROC_ASOUND=" + folder.path("asound"), "REEDBAR_DEV_SND=" + folder.path("snd"),
         "ALSA_CONFIG_PATH=" + alsa, "STATE_DIRECTORY=" + folder.path("state"), "RUNTIME_DIRECTORY=" + folder.path(),
         "PATH=" + folder.path("bin") + ":/usr/bin:/bin", "CARD", "RATE", "PERIOD", "PERIODS", "MIXER"}});
  }
  bool logs(const std::string& text) const {
    return eventually([&] { return process->errors().find(text) != std::string::npos; });
  }

  MadeUpCards kernel;
  std::optional<Process> process;
};

}  // namespace

TEST_CASE_METHOD(Supervised, "reedbar-jack follows the cards, and ends a jackd that will not stop") {
  start("trap '' TERM\nexec sleep 60\n");
  CHECK(logs("waiting for a sound card"));
  kernel.plug(0, "Headphones");
  CHECK(logs("--device hw:Headphones --midi-driver seq --rate 48000 --period 512"));
  kernel.plug(1, "Device", "0d8c:0014");
  CHECK(logs("--device hw:Device --midi-driver seq --rate 48000 --period 128 --nperiods 3"));
  kernel.plug(1, "Device", "0d8c:0014");
  CHECK(logs("Device was unplugged, or dropped out"));

  process->signal(SIGTERM);
  CHECK(process->wait(20) == 0);
  const std::string log = process->errors();
  for (std::size_t at = 0; (at = log.find("\njackd: ", at + 1)) != std::string::npos;) {
    CHECK(::kill(std::stoi(log.substr(at + 8)), 0) != 0);
  }
  CHECK_THAT(contents(kernel.scratch.path("state/rig.log")), says("reedbar-jack: warning: Device was unplugged"));
}

TEST_CASE_METHOD(Supervised, "reedbar-jack gives jackd's own reason for failing, to the log and the doctor") {
  kernel.plug(0, "Device", "0d8c:0014");
  start("echo 'ALSA: cannot set channel count' >&2\necho 'Failed to open server'\nexit 255\n");
  CHECK(logs("Device is set aside: jackd ended with status 255: ALSA: cannot set channel count"));
  CHECK(eventually([&] {
    const auto report = reedbar::server::read_card_report(kernel.scratch.path());
    return report && report->playing.empty() && report->problems.size() == 1;
  }));
}
