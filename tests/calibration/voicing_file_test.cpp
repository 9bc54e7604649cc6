#include "formats/voicing.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"
#include "support/scratch.hpp"

using namespace reedbar;
using formats::parse_voicing;
using formats::voicing_text;

namespace {

const std::string fixture = test::source_path("tests/calibration/data/format-1.toml");

void read_with(const std::string& from, const std::string& to) {
  std::string text = test::contents(fixture);
  parse_voicing(text.replace(text.find(from), from.size(), to), "my.toml");
}

}  // namespace

TEST_CASE("The voicing that is compiled in is presets/voicing.toml") {
  CHECK((parse_voicing(test::contents(test::source_path("presets/voicing.toml")), "") == piano::factory_voicing()));
  CHECK((parse_voicing(test::contents(test::source_path("presets/voicing-200a.toml")), "") == piano::voicing_200a()));
}

TEST_CASE("A voicing reads back as it was written, whatever the remarks") {
  CHECK((parse_voicing(voicing_text(piano::factory_voicing(), "one\n[two]\r\x01"), "") == piano::factory_voicing()));
}

TEST_CASE("Levels, dampers, tremolo and the keys' settings read back as they were written") {
  piano::Voicing voicing = piano::voicing_200a();
  voicing.keys.front() = {-50, 12, -6, 100, -100};
  voicing.keys.back() = {0, 0, 0.25, 0, 0};
  CHECK((parse_voicing(voicing_text(voicing, ""), "") == voicing));
}

TEST_CASE("Format 1 keeps its meaning") {
  const piano::Voicing voicing = parse_voicing(test::contents(fixture), fixture);
  CHECK(voicing.plate == piano::PlateCorners{800, 90});
  const auto swing = [&](int key) { return piano::smooth_traits(voicing, key)[piano::trait::swing]; };
  CHECK_THAT(swing(33), WithinRel(16.0, 1e-9));
  CHECK_THAT(swing(48), WithinRel(8.0, 1e-9));
  CHECK_THAT(swing(108), WithinRel(0.5, 1e-9));
  const piano::Traits expected = {4, 7.5, 1.2, 1.0, -0.7, 0.5, 0.1, 0.2, 1, 3.8, 1.4, 0, 0.15, 3.4};
  const piano::Traits traits = piano::trimmed_traits(voicing, 63);
  for (std::size_t i = 0; i < traits.size(); ++i) CHECK_THAT(traits[i], WithinAbs(expected[i], 1e-9));
  CHECK(voicing.corrections == piano::Corrections{});
}

TEST_CASE("A bad voicing is refused with its line and cause") {
  CHECK_THROWS_WITH(read_with("format = 1", "format = 2"), says("format"));
  CHECK_THROWS_WITH(read_with("swing =", "swnig ="), says("my.toml:8") && says("did you mean 'swing'"));
  CHECK_THROWS_WITH(read_with("swing =", "# swing ="), says("'swing' is missing"));
  CHECK_THROWS_WITH(read_with("[16, 4, 1]", "[16, 4]"), says("my.toml:8") && says("a list of 3 numbers"));
  for (const std::string bad : {"0", "nan", "1e9", "'4'", "true"}) {
    CHECK_THROWS_WITH(read_with("[16, 4, 1]", "[16, " + bad + ", 1]"), says("'swing' takes numbers from 0.01 to 100"));
  }
  CHECK_THROWS_WITH(read_with("leak_hz", "rolloff_us = -1\nleak_hz"), says("'rolloff_us' takes numbers from 0 to 200"));
  CHECK_THROWS_WITH(read_with("63 =", "200 ="), says("'200' is not a key from 21 to 108"));
  CHECK_THROWS_WITH(read_with("[trims]", "[corrections]"), says("a voicing has no '63' here"));
  CHECK_THROWS_WITH(read_with("[trims]", "[keys]\n60 = [0, 0, 0, -100, 0]\n[trims]"),
                    says("'decay' takes numbers from -75"));
  CHECK_THROWS_WITH(read_with("[trims]", "[instrument]\ndamper_db_per_s = [0, 1, 2]\n[trims]"),
                    says("from 10 to 5000"));
  CHECK_THROWS_WITH(parse_voicing("plate = 1", "my.toml"), says("must be a table"));
  CHECK_THROWS_WITH(parse_voicing("", "my.toml"), says("my.toml: 'plate' is missing"));
}
