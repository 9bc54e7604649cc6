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

}  // namespace

TEST_CASE("systemd accepts the units, and rates the services 2.0 or lower") {
  const Scratch folder;
  const std::string piano = with_commands_in(folder, "reedbar.service");
  const std::string jack = with_commands_in(folder, "reedbar-jack.service");
  std::vector rig{piano, jack};
  for (const std::string unit : {"reedbar-power-off.path", "reedbar-power-off.service"}) {
    rig.push_back(folder.write(unit, contents(source_path("systemd/" + unit))));
  }
  for (const auto& files : {rig, std::vector{with_commands_in(folder, "user/reedbar.service")}}) {
    Command verify{{"systemd-analyze", "verify", "--man=no"}};
    verify.arguments.insert(verify.arguments.end(), files.begin(), files.end());
    const Outcome outcome = run(verify);
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.errors, !says("reedbar"));
  }
  for (const std::string& unit : {piano, jack}) {
    const Outcome rating = run({{"systemd-analyze", "security", "--offline=true", "--threshold=20", unit}});
    INFO(rating.output << rating.errors);
    CHECK(rating.status == 0);
  }
}

TEST_CASE("The hotspot gets a password of its own that only root can read, and keeps it") {
  const Scratch first, second;
  const auto add_to = [](const Scratch& root) {
    return run({{source_path("systemd/add-hotspot")}, {"DESTDIR=" + root.path()}}).output;
  };
  const std::string told = add_to(first), password = told.substr(told.rfind(' ') + 1);
  const std::string file = first.path("etc/NetworkManager/system-connections/reedbar-hotspot.nmconnection");
  CHECK(password.size() == 13);
  CHECK_THAT(contents(file), says("psk=" + password) && says("proto=rsn"));
  CHECK(fs::status(file).permissions() == (fs::perms::owner_read | fs::perms::owner_write));
  CHECK(add_to(first) == told);
  CHECK(add_to(second) != told);
}
