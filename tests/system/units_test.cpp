#include <filesystem>

#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

using namespace reedbar::test;
namespace fs = std::filesystem;

namespace {

std::string write_program(const Scratch& folder, const std::string& name, const std::string& script) {
  std::string file = folder.write(name, "#!/bin/sh\n" + script);
  fs::permissions(file, fs::perms::owner_all);
  return file;
}

// systemd-analyze insists that each command exists, and here none is installed.
std::string with_commands_in(const Scratch& folder, const std::string& unit) {
  std::string text = contents(source_path("systemd/" + unit));
  const std::string key = "\nExecStart=";
  const std::size_t command = text.find(key) + key.size();
  write_program(folder, text.substr(command, text.find_first_of(" \n", command) - command), "");
  return folder.write(unit, text.insert(command, folder.path() + '/'));
}

void add_card(const Scratch& asound, const std::string& number, const std::string& id, bool usb) {
  asound.write("card" + number + "/id", id + '\n');
  if (usb) asound.write("card" + number + "/usbid", "0d8c:0014\n");
  asound.write("card" + number + "/pcm0p/info", "");
  fs::create_directory_symlink("card" + number, asound.path(id));
}

}  // namespace

TEST_CASE("systemd accepts the units, and rates the services 3.0 or lower") {
  const Scratch folder;
  const std::string piano = with_commands_in(folder, "reedbar.service");
  const std::string jack = with_commands_in(folder, "reedbar-jack.service");
  for (const auto& files : {std::vector{piano, jack}, std::vector{with_commands_in(folder, "user/reedbar.service")}}) {
    Command verify{{"systemd-analyze", "verify", "--man=no"}};
    verify.arguments.insert(verify.arguments.end(), files.begin(), files.end());
    const Outcome outcome = run(verify);
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.errors, !says("reedbar"));
  }
  for (const std::string& unit : {piano, jack}) {
    const Outcome rating = run({{"systemd-analyze", "security", "--offline=true", "--threshold=30", unit}});
    INFO(rating.output << rating.errors);
    CHECK(rating.status == 0);
  }
}

TEST_CASE("reedbar-jack waits for a card, takes the best, and ends when a better one comes or its own goes") {
  const Scratch asound, bin;
  write_program(bin, "jackd", "echo \"$*\"\nexec sleep 60\n");
  const auto command = [&](const std::string& card) {
    return Command{{source_path("systemd/reedbar-jack")},
                   {"REEDBAR_PROC_ASOUND=" + asound.path(), "PATH=" + bin.path() + ":/usr/bin:/bin", "CARD=" + card,
                    "RATE", "PERIOD", "PERIODS"}};
  };
  const auto prints = [](const Process& process, const std::string& text) {
    return eventually([&] { return process.output().find(text) != std::string::npos; });
  };
  asound.write("card0/id", "Keystation\n");
  Process first(command(""));
  CHECK(prints(first, "waiting for a sound card"));
  add_card(asound, "1", "Headphones", false);
  CHECK(prints(first, "--device hw:Headphones --midi-driver seq --rate 48000 --period 512"));
  add_card(asound, "2", "vc4hdmi0", false);
  add_card(asound, "3", "Device", true);
  CHECK(first.wait(20) == 0);

  Process second(command("")), chosen(command("vc4hdmi0"));
  CHECK(prints(second, "--device hw:Device --midi-driver seq --rate 48000 --period 128 --nperiods 3"));
  CHECK(prints(chosen, "--device hw:vc4hdmi0"));
  fs::remove_all(asound.path("card3"));
  CHECK(second.wait(20) == 0);
  CHECK_FALSE(chosen.wait(0));
}
