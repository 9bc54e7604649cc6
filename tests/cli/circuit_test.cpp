#include <cmath>
#include <cstring>
#include <filesystem>
#include <numbers>

#include "files/audio_file.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"
#include "support/signal.hpp"

using namespace reedbar;
using namespace reedbar::test;

namespace {

// A 9 V bias and the input meet half way, and a pot takes its share of both.
const std::string mixer = R"(.title A <b> & c
.input in
.output out
V1 vcc 0 9
R1 vcc mid 1
R2 in mid 1
POT_LEVEL 0 out mid 100k 0.5 name=Level
SW1 out 0 OPEN name=Mute)";

std::string bytes_of(const Audio& audio) {
  return {reinterpret_cast<const char*>(audio.data()), audio.size() * sizeof(float)};
}

Audio audio_of(const std::string& bytes) {
  Audio audio(bytes.size() / sizeof(float));
  std::memcpy(audio.data(), bytes.data(), audio.size() * sizeof(float));
  return audio;
}

Outcome pipe_through(const std::string& netlist, const std::string& bytes, const std::vector<std::string>& flags = {}) {
  const Scratch scratch;
  Command command{{build_path("src/reedbar"), "circuit", "run", scratch.write("c.ped", netlist), "-", "-"}};
  command.arguments.insert(command.arguments.end(), flags.begin(), flags.end());
  command.input = scratch.write("in.raw", bytes);
  return run(command);
}

// The code block of the manual's page that starts with `first_line`.
std::string manual_example(const std::string& page, const std::string& first_line) {
  const std::string text = contents(source_path("docs/" + page));
  const std::size_t start = text.find("```\n" + first_line);
  REQUIRE(start != std::string::npos);
  return text.substr(start + 4, text.find("```", start + 4) - start - 4);
}

}  // namespace

TEST_CASE("circuit check reports the knobs, the operating point, the gain and the cost") {
  const Scratch scratch;
  const Outcome outcome = run_reedbar({"circuit", "check", scratch.write("c.ped", mixer + "\nD1 0 vcc MINE")});
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.output, says("Level          0.5    circuit_1") && says("Mute           off    circuit_2"));
  CHECK_THAT(outcome.output,
             says("mid                4.5000 V") && says("1 kHz              -12.04 dB") && says("% of a core"));
  CHECK_THAT(outcome.errors, says("c.ped:9:10: warning: the model 'MINE' is not defined"));
}

TEST_CASE("circuit check tells how each device is biased") {
  const Scratch scratch;
  const Outcome outcome = run_reedbar({"circuit", "check", scratch.write("c.ped", R"(.input in
      .output c1
      V1 vcc 0 9
      R1 vcc c1 10k
      Q1 c1 in 0 2N3904
      R2 vcc c2 10k
      R3 vcc b2 10k
      Q2 c2 b2 0 2N3904
      OP1 high vcc in TL072
      R4 high 0 10k)")});
  CHECK_THAT(outcome.output, says("Q1 is cut off") && says("Q2 is saturated"));
  CHECK_THAT(outcome.errors, says("OP1 rests against a rail"));
  CHECK_THAT(run_reedbar({"circuit", "check", "fuzz"}).output, says("Q1 is active") && says("Q2 is active"));
}

TEST_CASE("circuit run gives the output node's volts, with no limiter or DC blocker") {
  const std::string knob = GENERATE("Level=0.8", "level = 80%", "POT_LEVEL=0,8", "1=0.8", "circuit_1=0.8");
  const Outcome outcome = pipe_through(mixer, bytes_of({0, 1, -20}), {"--set", knob});
  const Audio volts = audio_of(outcome.output);
  REQUIRE(volts.size() == 3);
  const double share = 0.8;
  CHECK_THAT(volts[0], WithinRel(4.5 * share, 1e-5));
  CHECK_THAT(volts[1], WithinRel(5.0 * share, 1e-5));
  CHECK_THAT(volts[2], WithinRel(-5.5 * share, 1e-5));
}

TEST_CASE("circuit run takes the rate of raw input from --rate") {
  const std::string low_pass = ".input in\n.output out\nR1 in out 10k\nC1 out 0 159.155n";
  const Audio out = audio_of(pipe_through(low_pass, bytes_of(sine(100, 1, 1, 96000)), {"--rate", "96000"}).output);
  CHECK_THAT(amplitude_at(between(out, 96000, 0.5), 100, 96000), WithinRel(1 / std::numbers::sqrt2, 1e-3));
}

TEST_CASE("circuit run keeps a file's rate, length and channels") {
  const Scratch scratch;
  files::AudioWriter writer(scratch.path("in.flac"), 44100, 2, files::AudioWriter::Encoding::pcm_24);
  for (int i = 0; i < 5000; ++i) writer.write(Audio{0.5F, -0.25F});
  writer.finish();
  const std::string netlist = scratch.write("c.ped", ".input in\n.output out\nV1 out in 2");
  REQUIRE(run_reedbar({"circuit", "run", netlist, scratch.path("in.flac"), scratch.path("out.wav")}).status == 0);

  files::AudioReader reader(scratch.path("out.wav"));
  CHECK((reader.sample_rate() == 44100 && reader.channels() == 2 && reader.frames() == 5000));
  Audio samples(10000);
  reader.read(samples);
  CHECK_THAT(samples[9998], WithinAbs(2.5, 1e-5));
  CHECK_THAT(samples[9999], WithinAbs(1.75, 1e-5));
  const Audio mono = audio_of(run_reedbar({"circuit", "run", netlist, scratch.path("in.flac"), "-"}).output);
  REQUIRE(mono.size() == 5000);
  CHECK_THAT(mono.back(), WithinAbs(2.125, 1e-5));
}

TEST_CASE("circuit run warns of damaged raw input and plays the rest") {
  const Outcome outcome = pipe_through(mixer, bytes_of({0, std::nanf(""), 0}) + "xy");
  CHECK(outcome.status == 0);
  CHECK(outcome.output.size() == 12);
  CHECK(all_finite(audio_of(outcome.output)));
  CHECK_THAT(outcome.errors, says("ends part way through a sample") && says("not finite"));
}

TEST_CASE("the circuit commands refuse bad input with status 1 and its cause, and write nothing") {
  const Scratch scratch;
  const std::string good = scratch.write("good.ped", mixer);
  const std::string out = scratch.path("out.wav");
  const auto check = [&](const std::vector<std::string>& arguments, const std::string& cause) {
    const Outcome outcome = run_reedbar(arguments);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.errors, says(cause));
  };
  check({"circuit", "check", scratch.write("bad.ped", "\nR1 a b 1q")}, "bad.ped:2:8: '1q' is not a resistance");
  check({"circuit", "check", scratch.path("absent.ped")}, "absent.ped");
  check({"circuit", "run", good, good, out}, "good.ped");
  check({"circuit", "run", good, "-", out, "--set", "Levl=1"}, "no knob 'Levl'; the knobs are 'Level', 'Mute'");
  check({"circuit", "run", good, "-", out, "--set", "Level=7"}, "a number from 0 to 1");
  check({"circuit", "plot", good, good}, "would overwrite the netlist");
  CHECK_FALSE(std::filesystem::exists(out));
  CHECK(contents(good) == mixer);
}

TEST_CASE("circuit plot draws its charts, with the user's words as text") {
  const Scratch scratch;
  REQUIRE(run_reedbar({"circuit", "plot", scratch.write("c.ped", mixer), scratch.path("c.svg")}).status == 0);
  const std::string svg = contents(scratch.path("c.svg"));
  CHECK_THAT(svg, says("Frequency response") && says("Transfer curve") && says("Harmonics"));
  CHECK_THAT(svg, says("A &lt;b&gt; &amp; c") && !says("<b>") && !says("nan"));
  // A flat −12.04 dB on an axis from −30 to −10 dB that is 270 pixels high.
  CHECK_THAT(svg, says("M0.0 27.6L") && says("L470.0 27.6'"));
}

TEST_CASE("the manual's examples load without a warning") {
  const Scratch scratch;
  for (const std::string& netlist :
       {manual_example("netlists.md", ".title Tone"), manual_example("circuits.md", ".title")}) {
    const Outcome outcome = run_reedbar({"circuit", "check", scratch.write("c.ped", netlist)});
    CHECK(outcome.status == 0);
    CHECK(outcome.errors.empty());
  }
}

TEST_CASE("A deck takes its ports from flags, and includes nothing through a link out of its folder") {
  const Scratch scratch;
  const std::string deck = scratch.write("pedal/t.cir", "A pad\n.include pad.lib\nX1 a b pad\n");
  std::filesystem::create_symlink(scratch.write("outside.lib", ""), scratch.path("pedal/pad.lib"));
  CHECK_THAT(run_reedbar({"circuit", "check", deck}).errors, says("'pad.lib' is a link that leads out"));

  std::filesystem::remove(scratch.path("pedal/pad.lib"));
  scratch.write("pedal/Pad.LIB", ".subckt pad x y\nR1 x y 9k\nR2 y 0 1k\n.ends\n");
  CHECK_THAT(run_reedbar({"circuit", "check", deck}).errors, says("the input could be 'a' or 'b'"));
  CHECK_THAT(run_reedbar({"circuit", "check", deck, "--input", "a", "--output", "b"}).output, says("-20.00 dB"));
}

TEST_CASE("An imported schematic and a listed pedal can be checked") {
  const Scratch scratch;
  const std::string schematic = source_path("tests/fuzz/seeds/schematic/clipper.schx");
  REQUIRE(run_reedbar({"circuit", "import", schematic, scratch.path("c.ped")}).status == 0);
  CHECK_THAT(run_reedbar({"circuit", "check", scratch.path("c.ped")}).output, says("Volume"));
  CHECK_THAT(run_reedbar({"circuit", "list"}).output, says("Wah") && says("tube-tremolo"));
  CHECK_THAT(run_reedbar({"circuit", "check", "tube-tremolo"}).output, says("Depth"));
}

TEST_CASE("circuit plot writes no character that XML forbids") {
  const Scratch scratch;
  const std::string netlist = scratch.write(
      "c.ped", ".title a\uFFFFb\uFFFEc\x01\n.input in\n.output out\nV_IN in 0 AC\nR1 in out 1k\nR2 out 0 1k\n");
  REQUIRE(run_reedbar({"circuit", "plot", netlist, scratch.path("c.svg")}).status == 0);
  CHECK_THAT(contents(scratch.path("c.svg")),
             says("a\uFFFDb\uFFFDc") && !says("\uFFFF") && !says("\uFFFE") && !says("\x01"));
}
