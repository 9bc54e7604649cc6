#include "formats/preset.hpp"

#include <random>

#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/scratch.hpp"

using namespace reedbar;

namespace {
formats::Preset parse(const std::string& text) { return formats::parse_preset(text, "dir/mine.toml"); }
}  // namespace

TEST_CASE("Any preset survives being written and read") {
  std::mt19937 random(3);
  for (int trial = 0; trial < 50; ++trial) {
    formats::Preset preset{"Ça \"va\"\u00A0\\ <b>", "two\nlines", {}, {{"fuzz", "", "echo", "my 4×12"}}};
    for (const Parameter& row : parameters()) {
      if (row.in_presets()) preset.values.set(row.param, row.from_fader(static_cast<float>(random()) * 0x1p-32F));
    }
    const formats::Preset read = parse(formats::format_preset(preset));
    REQUIRE(read.values == preset.values);
    REQUIRE(read.name == preset.name);
    REQUIRE(read.description == preset.description);
    REQUIRE((read.files == preset.files));
  }
}

TEST_CASE("A preset saved in format 1 opens whole") {
  const formats::Preset preset = parse(test::contents(test::source_path("tests/files/fixtures/preset-format-1.toml")));
  CHECK(preset.name == "Every knob at its top");
  CHECK(preset.files[Asset::circuit] == "my fuzz");
  for (const Parameter& row : parameters().first(static_cast<std::size_t>(Param::level) + 1)) {
    CAPTURE(row.id);
    CHECK(preset.values[row.param] == (row.param == Param::circuit ? 1 : row.maximum));
  }
}

TEST_CASE("A hand-written preset takes defaults for what it omits, and its name from its file") {
  const formats::Preset preset =
      parse("\xEF\xBB\xBF[Parameters]\r\nVolume = 1\r\ndrive_on = true\r\ncircuit = 'wah'\r\n");
  ParameterValues expected;
  for (const char* setting : {"volume=1", "drive_on=1", "circuit=7"}) expected.assign(setting);
  CHECK(preset.values == expected);
  CHECK(preset.name == "mine");
}

TEST_CASE("A mistake in a preset is named with its line") {
  CHECK_THROWS_WITH(parse("[parameters]\nvolme = 1"),
                    says("mine.toml:2:1: unknown parameter 'volme'; did you mean 'volume'?"));
  CHECK_THROWS_WITH(parse("[parameters]\n\nvolume = 2"), says("mine.toml:3:1: volume must be a number from 0 to 1"));
  CHECK_THROWS_WITH(parse("[parameters]\nvolume = 0,5"), says("use a decimal point"));
  CHECK_THROWS_WITH(parse("[parameters]\nvolume = [1]"), says("volume must be"));
  CHECK_THROWS_WITH(parse("[parameters]\nvolume = 1\nVOLUME = 0"), says("given twice"));
  CHECK_THROWS_WITH(parse("[parameters]\ntuning = 442"), says("player setting"));
  CHECK_THROWS_WITH(parse("volume = 1"), says("belongs under a [parameters] heading"));
  CHECK_THROWS_WITH(parse("format = 2\nname = 'x'"), says("needs a newer Reedbar"));
  CHECK_THROWS_WITH(parse(""), says("holds no preset"));
  CHECK_THROWS_WITH(parse(std::string(600, '.')), says("500 dots"));
}
