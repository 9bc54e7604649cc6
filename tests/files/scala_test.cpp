#include "formats/scala.hpp"

#include "support/catch.hpp"

using namespace reedbar;

namespace {

constexpr double middle_c_hz = 261.6255653;
constexpr std::string_view triad = "! triad.scl\nA just triad\n 3\n!\n 5/4 a third\n 701.955\n 2\n";

Tuning mapped(std::string_view mapping) {
  return formats::parse_tuning({triad, "triad.scl"}, formats::NamedText{mapping, "keys.kbm"});
}
Tuning plain(std::string_view scale) { return formats::parse_tuning({scale, "s.scl"}, {}); }

}  // namespace

TEST_CASE("Without a mapping the scale starts on middle C, one degree a key") {
  const Tuning tuning = plain(triad);
  CHECK_THAT(tuning.hz[60], WithinRel(middle_c_hz, 1e-8));
  CHECK_THAT(tuning.hz[61], WithinRel(middle_c_hz * 1.25, 1e-8));
  CHECK_THAT(tuning.hz[59], WithinRel(middle_c_hz * 0.75, 1e-8));
  CHECK_THAT(tuning.hz[66], WithinRel(middle_c_hz * 4, 1e-8));
}

TEST_CASE("A scale reads the same as people save and type it") {
  CHECK(plain("\xEF\xBB\xBF\r\n3\r\n5 / 4\r\n\t701,955\t! fifth\r\n2/1\r\n\r\nnotes at the end").hz == plain(triad).hz);
}

TEST_CASE("A mapping places, repeats and silences keys") {
  const Tuning tuning = mapped("4\n50\n70\n60\n63\n300.0\n3\n0\nx\n1\n2\n");
  CHECK_THAT(tuning.hz[63], WithinRel(300, 1e-8));
  CHECK_THAT(tuning.hz[60], WithinRel(200, 1e-8));
  CHECK_THAT(tuning.hz[58], WithinRel(125, 1e-8));
  CHECK(tuning.hz[61] == 0);
  CHECK(tuning.hz[48] == 0);
  CHECK(tuning.hz[72] == 0);
}

TEST_CASE("A reference on a silent key lies between its neighbours") {
  const Tuning tuning = mapped("4\n0\n127\n60\n61\n300\n3\n0\nx\n1\n2\n");
  CHECK_THAT(tuning.hz[60] * tuning.hz[62], WithinRel(300. * 300, 1e-8));
}

TEST_CASE("Malformed scales and mappings are refused with line and cause") {
  CHECK_THROWS_WITH(plain("x\n2\n100.0\nwhat\n"), says("s.scl:4: note 2 of 2 must be cents"));
  CHECK_THROWS_WITH(plain("x\n2\n\n2/1\n"), says("s.scl:3: expected note 1 of 2, not a blank line"));
  CHECK_THROWS_WITH(plain("x\n3\n100.0\n2/1\n"), says("s.scl:4: the file ends before note 3 of 3"));
  CHECK_THROWS_WITH(plain("x\n1\n3/0\n"), says("s.scl:3:"));
  CHECK_THROWS_WITH(plain("x\n99999999\n"), says("from 1 to 10000"));
  CHECK_THROWS_WITH(mapped("1\n0\n127\n60\n60\n0\n"), says("keys.kbm:6: the reference frequency"));
  CHECK_THROWS_WITH(mapped("2\n0\n127\n60\n60\n440\n3\n0\ny\n"), says("keys.kbm:9: entry 2 of 2"));
  CHECK_THROWS_WITH(mapped("1\n0\n127\n60\n60\n440\n3\nx\n"), says("every key"));
}

TEST_CASE("Whatever follows a pitch is a remark, unless it would make another number of it") {
  CHECK(plain("x\n3 notes\n5/4, third\n701.955cents\n2,octave\n").hz == plain(triad).hz);
  CHECK(plain("x\n3\n5/4.\n7.01955e+2¢\n2/1;\n").hz == plain(triad).hz);
  CHECK(plain("x\n1\n100.c\n").hz == plain("x\n1\n100.0\n").hz);
  for (const std::string pitch : {"7\\12", "3:2", "1,200.0", "1O0.0", "3/", "3/x", "1.5/1"}) {
    CHECK_THROWS_WITH(plain("x\n1\n" + pitch), says("s.scl:3: note 1 of 1 must be cents"));
  }
}

TEST_CASE("A line may be as long as the file") {
  // Work that grew as the square of these lengths would take minutes.
  const std::string blanks(120'000, ' ');
  CHECK(plain("x\n1\n2" + blanks + "/" + blanks + "1\n").hz == plain("x\n1\n2/1\n").hz);
}

TEST_CASE("A map may leave out its last silent keys, and gets a warning") {
  std::vector<std::string> warnings;
  const formats::NamedText short_map{"4\n0\n127\n60\n60\n300\n3\n0\n1\n\n! the end\n", "keys.kbm"};
  CHECK(formats::parse_tuning({triad, "triad.scl"}, short_map, &warnings).hz ==
        mapped("4\n0\n127\n60\n60\n300\n3\n0\n1\nx\nx\n").hz);
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], says("keys.kbm: warning: the map has 2 of its 4 entries"));
}
