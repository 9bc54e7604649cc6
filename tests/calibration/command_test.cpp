#include <filesystem>

#include "calibration/played_note.hpp"
#include "formats/voicing.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

std::string two_notes(const Scratch& scratch) {
  Player player;
  write_recording(scratch.path("c3.wav"), preamp_output(player, 48, 80, 1), 48000);
  write_recording(scratch.path("c5.wav"), preamp_output(player, 72, 110, 1), 48000);
  return scratch.write("notes.csv", "file,key,layer\nc3.wav,C3,f\nc5.wav,72,ff\n");
}

}  // namespace

TEST_CASE("`calibrate` writes a voicing that plays, with its plot beside it") {
  const Scratch scratch;
  const std::string voicing = scratch.path("mine.toml");
  const Outcome outcome = run_reedbar({"calibrate", two_notes(scratch), "--output", voicing});
  REQUIRE(outcome.status == 0);
  CHECK_THAT(outcome.output, says("2 notes on 2 keys") && says("keys left out"));
  CHECK_THAT(contents(voicing), says("\nformat = 1\n"));
  CHECK_THAT(contents(scratch.path("mine.svg")), says("C3 f: ") && says("</svg>"));
  CHECK(peak(Player({}, 48000, formats::parse_voicing(contents(voicing), voicing)).note(60, 127, 0.1)) > 0.04);
}

TEST_CASE("`calibrate` refuses bad names, and leaves every file as it was") {
  const Scratch scratch;
  const std::string notes = two_notes(scratch), before = contents(notes);
  const std::string voicing = scratch.write("mine.toml", "precious");
  const auto refusal = [&](const std::string& list, const std::string& output, const std::string& plot) {
    const Outcome outcome = run_reedbar({"calibrate", list, "--output", output, "--plot", plot});
    CHECK(outcome.status == 1);
    return outcome.errors;
  };
  CHECK_THAT(refusal(scratch.path("none.csv"), voicing, scratch.path("a.svg")), says("none.csv"));
  CHECK_THAT(refusal(notes, voicing, scratch.path("no/folder.svg")), says("folder.svg"));
  CHECK_THAT(refusal(notes, notes, scratch.path("a.svg")), says("would overwrite the note list"));
  CHECK_THAT(refusal(notes, voicing, voicing), says("would overwrite the voicing"));
  CHECK(contents(notes) == before);
  CHECK(contents(voicing) == "precious");
  CHECK(std::distance(std::filesystem::directory_iterator(scratch.path()), {}) == 4);
}
