#include "server/log_file.hpp"

#include <filesystem>

#include "server/doctor/findings.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"

using namespace reedbar::server;
using namespace reedbar::test;

TEST_CASE("A line reaches the log's file while the program still runs, and the doctor shows the last warnings") {
  const Scratch folder;
  const LogFile log(folder.path("state"));
  LogFile::add("reedbar: playing");
  for (int number = 1; number <= 7; ++number) LogFile::add("reedbar: warning: number " + std::to_string(number));
  REQUIRE(eventually([&] { return contents(folder.path("state/rig.log")).ends_with("number 7\n"); }));
  const Findings findings = check_log(folder.path("state"));
  REQUIRE(findings.size() == 6);
  CHECK_THAT(findings[1].seen, says("number 3"));
}

TEST_CASE("The log's files stay within their bound, and keep the newest lines") {
  const Scratch folder;
  for (int start = 0; start < 30; ++start) {
    const LogFile log(folder.path());
    for (int line = 0; line < 20; ++line) LogFile::add(": warning: " + std::to_string(start) + std::string(5000, 'x'));
  }
  std::uintmax_t bytes = 0;
  for (const auto& file : std::filesystem::directory_iterator(folder.path())) bytes += file.file_size();
  CHECK(bytes > LogFile::max_bytes / 2);
  CHECK(bytes <= 2 * LogFile::max_bytes);
  CHECK_THAT(last_warnings(folder.path(), 1).at(0), says(": 29x"));
}
