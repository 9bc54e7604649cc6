#include <nlohmann/json.hpp>

#include "engine/parameters.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"
#include "text/words.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

std::vector<std::string> words(std::string_view text) {
  const auto pieces = text::split(text, ' ');
  return {pieces.begin(), pieces.end()};
}

}  // namespace

TEST_CASE("Released commands keep their flags, and the manual page has them all") {
  const auto [command, flags] = GENERATE(table<std::string, std::string>({
      {"serve",
       "--config --state-dir --name --osc-port --http-port --listen --allow --lan --preset --set --circuit --scale "
       "--mapping --voicing --circuit-b --circuit-c --cabinet"},
      {"render",
       "--preset --set --circuit --circuit-b --circuit-c --cabinet --scale --mapping --voicing --rate --state-dir"},
      {"demo",
       "--preset --set --circuit --circuit-b --circuit-c --cabinet --scale --mapping --voicing --rate --state-dir"},
      {"circuit check", "--set --oversample --rate"},
      {"circuit run", "--set --oversample --rate"},
      {"circuit plot", "--set --oversample --rate"},
      {"params", "--json --markdown"},
      {"presets", "--state-dir"},
      {"backup", "--state-dir"},
      {"restore", "--state-dir"},
      {"calibrate", "--output --plot"},
      {"bench", "--oversample --seconds"},
      {"doctor", "--config --state-dir"},
  }));
  const Outcome help = run_reedbar(words(command + " --help"));
  std::string manual = contents(source_path("docs/reedbar.1"));
  std::erase(manual, '\\');
  CAPTURE(command);
  CHECK(help.status == 0);
  CHECK_THAT(manual, says(command));
  for (const std::string& flag : words(flags)) {
    CHECK_THAT(help.output, says("  " + flag + ' '));
    CHECK_THAT(manual, says(flag));
  }
}

TEST_CASE("Bad usage gets status 2") {
  const std::string line =
      GENERATE("rendr", "render only.mid", "demo --rate 8000", "params --loud", "circuit", "serve --osc-port 70000");
  const Outcome outcome = run_reedbar(words(line));
  CAPTURE(line);
  CHECK(outcome.status == 2);
  CHECK_FALSE(outcome.errors.empty());
  if (line == "rendr") CHECK_THAT(outcome.errors, says("did you mean 'render'?"));
}

TEST_CASE("--version, params and presets answer") {
  CHECK(run_reedbar({"--version"}).output.starts_with("reedbar 1."));
  CHECK_THAT(run_reedbar({"presets"}).output, says("0  Clean DI"));
  CHECK_THAT(run_reedbar({"params"}).output, says("0.1 to 15 Hz; default 5.63"));
  const auto rows = nlohmann::json::parse(run_reedbar({"params", "--json"}).output);
  REQUIRE(rows.size() == parameter_count);
  CHECK(rows[1]["id"] == "trem_rate");
  CHECK(rows[1]["default"] == 5.63);
}

TEST_CASE("The reference page is what the table gives: rewrite it with 'reedbar params --markdown'") {
  CHECK(contents(source_path("docs/parameters.md")) == run_reedbar({"params", "--markdown"}).output);
}

TEST_CASE("Bash completes commands, flags, parameters and presets") {
  const auto complete = [](const std::string& line) {
    const std::string script =
        "source \"$0\"; COMP_WORDS=(\"$@\"); COMP_CWORD=$(($# - 1)); _reedbar; echo \"${COMPREPLY[*]}\"";
    std::vector<std::string> arguments{"bash", "-c", script, source_path("scripts/completion.bash"),
                                       build_path("src/reedbar")};
    for (const std::string& word : words(line)) arguments.push_back(word);
    return run({arguments}).output;
  };
  CHECK(complete("ren") == "render\n");
  CHECK(complete("res") == "restore\n");
  CHECK(complete("backup --st") == "--state-dir\n");
  CHECK(complete("circuit p") == "plot\n");
  CHECK(complete("circuit run --ov") == "--oversample\n");
  CHECK(complete("demo --set trem_") == "trem_rate= trem_depth= trem_sync=\n");
  CHECK(complete("demo --preset clean-d") == "clean-di\n");
}
